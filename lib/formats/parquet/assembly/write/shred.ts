// Takes one leaf's values and levels out of the JSON of a nested cell, as in Dremel. The text may be anything. A function
// that returns an address returns that after the value that it read, or 0 if the text does not fit the type.
import { BACKSLASH, byteAt, COMMA, equal, get, QUOTE, SPACE } from '../../../../kernel/assembly/bytes';
import { CLOSE_ARRAY, CLOSE_OBJECT, OPEN_ARRAY, OPEN_OBJECT, unescapeJson } from '../../../../kernel/assembly/scan/json';
import * as L from '../../layout';
import { NULL_TEXT } from '../read/assemble';
import { COLON } from '../values/time';
import { form } from '../values/type';
import { addLevels, addValue } from './segment';

let leaf = 0;
let textEnd = 0;
let unescaped = 0;
/** The content of the string that `readString` read last. */
let stringStart = 0;
let stringEnd = 0;

/** The byte at an address, or -1 if it is 0 or beyond the text. */
function peek(at: i32): i32 {
  return at !== 0 && at < textEnd ? byteAt(at) : -1;
}

function skipSpace(from: i32): i32 {
  let at = from;
  while (<u32>peek(at) <= <u32>SPACE) at++;
  return at;
}

/** Passes over a mark and the space around it. */
function skipMark(from: i32, mark: i32): i32 {
  const at = skipSpace(from);
  return peek(at) === mark ? skipSpace(at + 1) : 0;
}

function skipString(opening: i32): i32 {
  if (peek(opening) !== QUOTE) return 0;
  for (let at = opening + 1; at < textEnd; at += byteAt(at) === BACKSLASH ? 2 : 1) if (byteAt(at) === QUOTE) return at + 1;
  return 0;
}

function readString(opening: i32): i32 {
  const end = skipString(opening);
  stringStart = unescaped;
  if (end !== 0) stringEnd = unescapeJson(unescaped, opening + 1, end - 1);
  return end;
}

/** Passes over a value that is another leaf's to check. */
function skipValue(from: i32): i32 {
  let depth = 0;
  let at = from;
  while (peek(at) >= 0) {
    const byte = byteAt(at);
    const closes = byte === CLOSE_ARRAY || byte === CLOSE_OBJECT;
    if (depth === 0 && (closes || byte === COMMA || byte <= SPACE)) break;
    depth += <i32>(byte === OPEN_ARRAY || byte === OPEN_OBJECT) - <i32>closes;
    at = byte === QUOTE ? skipString(at) : at + 1;
  }
  return at === from ? 0 : at;
}

function hasLeaf(node: i32): bool {
  return leaf >= get(node, L.NODE_LEAVES) && leaf < get(node, L.NODE_LEAVES_END);
}

/** A map's key is a string whatever its type. Otherwise a number or a boolean has no quotes, and all else has. */
function shredScalar(from: i32, definition: i32, repetition: i32, isKey: bool): i32 {
  const isString = isKey || form > L.FORM_BIG_DECIMAL;
  const end = isString ? readString(from) : skipValue(from);
  return end !== 0 && addValue(isString ? stringStart : from, isString ? stringEnd : end, definition, repetition) ? end : 0;
}

/** The field that the string read last names, or 0. The search starts at `likely`. */
function namedField(struct: i32, likely: i32): i32 {
  const size = stringEnd - stringStart;
  for (let field = likely; field !== 0; field = get(field, L.NODE_SIBLING)) {
    if (get(field, L.NODE_NAME_SIZE) === size && equal(get(field, L.NODE_NAME), stringStart, size)) return field;
  }
  return likely === get(struct, L.NODE_CHILD) ? 0 : namedField(struct, get(struct, L.NODE_CHILD));
}

/** A member that is missing is null. One that the type lacks, or that comes twice, does not fit. */
function shredStruct(node: i32, from: i32, repetition: i32): i32 {
  let at = skipMark(from, OPEN_OBJECT);
  let likely = get(node, L.NODE_CHILD);
  let isFound = false;
  for (let isFirst = true; peek(at) !== CLOSE_OBJECT; isFirst = false) {
    at = skipMark(readString(isFirst ? at : skipMark(at, COMMA)), COLON);
    const field = at === 0 ? 0 : namedField(node, likely);
    if (field === 0 || (isFound && hasLeaf(field))) return 0;
    if (hasLeaf(field)) isFound = true;
    at = skipSpace(hasLeaf(field) ? shredNode(field, at, repetition) : skipValue(at));
    likely = get(field, L.NODE_SIBLING);
  }
  if (!isFound) addLevels(get(node, L.NODE_DEFINITION), repetition);
  return at + 1;
}

function shredMapEntry(key: i32, from: i32, repetition: i32): i32 {
  if (hasLeaf(key)) return skipValue(skipMark(shredScalar(from, get(key, L.NODE_DEFINITION), repetition, true), COLON));
  return shredNode(get(key, L.NODE_SIBLING), skipMark(skipString(from), COLON), repetition);
}

function shredItems(node: i32, from: i32, repetition: i32): i32 {
  const isMap = get(node, L.NODE_KIND) === L.NODE_MAP;
  const child = get(node, L.NODE_CHILD);
  const closing = isMap ? CLOSE_OBJECT : CLOSE_ARRAY;
  let at = skipMark(from, isMap ? OPEN_OBJECT : OPEN_ARRAY);
  if (peek(at) === closing) addLevels(get(node, L.NODE_DEFINITION), repetition);
  for (let isFirst = true; at !== 0 && peek(at) !== closing; isFirst = false) {
    const item = isFirst ? at : skipMark(at, COMMA);
    const level = isFirst ? repetition : get(node, L.NODE_REPETITION);
    at = skipSpace(isMap ? shredMapEntry(child, item, level) : shredNode(child, item, level));
  }
  return at === 0 ? 0 : at + 1;
}

/** Every node but a map's key is optional. */
function shredNode(node: i32, from: i32, repetition: i32): i32 {
  if (peek(from) < 0) return 0;
  const kind = get(node, L.NODE_KIND);
  if (textEnd - from >= 4 && load<u32>(from) === NULL_TEXT) {
    addLevels(get(node, L.NODE_DEFINITION) - 1, repetition);
    return from + 4;
  }
  if (kind === L.NODE_LEAF) return shredScalar(from, get(node, L.NODE_DEFINITION), repetition, false);
  return kind === L.NODE_STRUCT ? shredStruct(node, from, repetition) : shredItems(node, from, repetition);
}

/** Adds a leaf's part of one cell to the segment. Returns false if the cell does not fit, or the segment has no room. */
export function shred(slice: i32, wanted: i32, from: i32, end: i32): bool {
  leaf = wanted;
  textEnd = end;
  unescaped = get(slice, L.SLICE_UNESCAPED);
  return skipSpace(shredNode(get(leaf, L.LEAF_ROOT), skipSpace(from), 0)) === end;
}
