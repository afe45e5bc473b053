// Assembles the JSON of a nested column from the cells of its leaves and their levels, as in Dremel.
// Each `put` function returns the end of its text, or 0 once `fault` is set.
import { byteAt, COMMA, copy, get, putByte, QUOTE, set } from '../../../../kernel/assembly/bytes';
import { CLOSE_ARRAY, CLOSE_OBJECT, OPEN_ARRAY, OPEN_OBJECT } from '../../../../kernel/assembly/scan/json';
import * as L from '../../layout';
import { putCsvText } from '../values/text';
import { COLON } from '../values/time';

export const NULL_TEXT: u32 = 0x6c6c756e;
/** Covers the marks that are put between two checks of the room, at the greatest depth. */
const MARGIN = 256;

let fault = 0;
let roomEnd = 0;

function fail(status: i32): i32 {
  fault = status;
  return 0;
}

function hasCell(cursor: i32): bool {
  return get(cursor, L.CURSOR_CELL) < get(cursor, L.CURSOR_END);
}

/** The level of a leaf's next cell. The end of its block is the end of a row. */
function nextRepetition(cursor: i32): i32 {
  return hasCell(cursor) ? byteAt(get(cursor, L.CURSOR_CELL) + L.CELL_REPETITION) : 0;
}

/** A null or empty value has one cell in each leaf below it. They must agree on its level. */
function skipCells(node: i32, definition: i32): bool {
  for (let cursor = get(node, L.NODE_LEAVES); cursor < get(node, L.NODE_LEAVES_END); cursor += L.CURSOR_BYTES) {
    const cell = get(cursor, L.CURSOR_CELL);
    if (!hasCell(cursor) || byteAt(cell + L.CELL_DEFINITION) !== definition) return false;
    set(cursor, L.CURSOR_CELL, cell + L.CELL_BYTES);
  }
  return true;
}

function putBytes(to: i32, from: i32, size: i32): i32 {
  return size > roomEnd - to ? fail(L.NEEDS_ROOM) : copy(to, from, size);
}

/** A key that is no string is given quotes. */
function putLeaf(to: i32, cursor: i32, isKey: bool): i32 {
  const cell = get(cursor, L.CURSOR_CELL);
  const text = get(cursor, L.CURSOR_TEXT) + get(cell, L.CELL_START);
  const size = get(cell, L.CELL_BYTES + L.CELL_START) - get(cell, L.CELL_START);
  set(cursor, L.CURSOR_CELL, cell + L.CELL_BYTES);
  if (size === 0) return fail(L.BAD_LEVELS);
  if (!isKey || byteAt(text) === QUOTE) return putBytes(to, text, size);
  const end = putBytes(putByte(to, QUOTE), text, size);
  return end === 0 ? 0 : putByte(end, QUOTE);
}

function putStruct(out: i32, node: i32): i32 {
  let to = out;
  for (let field = get(node, L.NODE_CHILD); field !== 0; field = get(field, L.NODE_SIBLING)) {
    to = putBytes(putByte(to, to === out ? OPEN_OBJECT : COMMA), get(field, L.NODE_NAME), get(field, L.NODE_NAME_SIZE));
    if (to !== 0) to = putNode(putByte(to, COLON), field);
    if (to === 0) return 0;
  }
  return putByte(to, CLOSE_OBJECT);
}

function putMapEntry(out: i32, key: i32): i32 {
  const cursor = get(key, L.NODE_LEAVES);
  const to = putLeaf(out, cursor, true);
  return to === 0 ? 0 : putNode(putByte(to, COLON), get(key, L.NODE_SIBLING));
}

function putItems(out: i32, node: i32, definition: i32): i32 {
  const isMap = get(node, L.NODE_KIND) === L.NODE_MAP;
  const child = get(node, L.NODE_CHILD);
  let to = putByte(out, isMap ? OPEN_OBJECT : OPEN_ARRAY);
  if (definition === get(node, L.NODE_DEFINITION)) {
    if (!skipCells(node, definition)) return fail(L.BAD_LEVELS);
  } else {
    do {
      if (to > out + 1) to = putByte(to, COMMA);
      to = isMap ? putMapEntry(to, child) : putNode(to, child);
      if (to === 0) return 0;
    } while (nextRepetition(get(node, L.NODE_LEAVES)) === get(node, L.NODE_REPETITION));
  }
  return putByte(to, isMap ? CLOSE_OBJECT : CLOSE_ARRAY);
}

function putNode(to: i32, node: i32): i32 {
  const cursor = get(node, L.NODE_LEAVES);
  if (to > roomEnd) return fail(L.NEEDS_ROOM);
  if (!hasCell(cursor)) return fail(L.BAD_LEVELS);
  const definition = byteAt(get(cursor, L.CURSOR_CELL) + L.CELL_DEFINITION);
  if (definition < get(node, L.NODE_DEFINITION)) {
    store<u32>(to, NULL_TEXT);
    return skipCells(node, definition) ? to + 4 : fail(L.BAD_LEVELS);
  }
  const kind = get(node, L.NODE_KIND);
  if (kind === L.NODE_LEAF) return putLeaf(to, cursor, false);
  return kind === L.NODE_STRUCT ? putStruct(to, node) : putItems(to, node, definition);
}

/** Notes where each leaf's row begins. Returns false if one of them has no more rows. */
function beginRow(root: i32): bool {
  let hasRow = true;
  for (let cursor = get(root, L.NODE_LEAVES); cursor < get(root, L.NODE_LEAVES_END); cursor += L.CURSOR_BYTES) {
    set(cursor, L.CURSOR_EXTRA, get(cursor, L.CURSOR_CELL));
    if (!hasCell(cursor)) hasRow = false;
    if (nextRepetition(cursor) !== 0) fault = L.BAD_LEVELS;
  }
  return hasRow && fault === L.DECODED_BLOCK;
}

function undoRow(root: i32): void {
  for (let cursor = get(root, L.NODE_LEAVES); cursor < get(root, L.NODE_LEAVES_END); cursor += L.CURSOR_BYTES) {
    set(cursor, L.CURSOR_CELL, get(cursor, L.CURSOR_EXTRA));
  }
}

/**
 * Fills an empty block with CSV cells, until it is full or a leaf's block ends. Returns a status. A row's JSON is put
 * together in the last third of the block's free room, from where quoting it cannot overtake it.
 */
export function assemble(root: i32, block: i32): i32 {
  const text = get(block, L.BLOCK_TEXT);
  const textEnd = text + get(block, L.BLOCK_TEXT_CAPACITY);
  let cell = get(block, L.BLOCK_CELLS);
  let to = text;
  let count = 0;
  fault = L.DECODED_BLOCK;
  roomEnd = textEnd - MARGIN;
  for (; beginRow(root) && count < get(block, L.BLOCK_ENOUGH_CELLS) && to - text < get(block, L.BLOCK_ENOUGH_TEXT); count++) {
    const json = textEnd - (textEnd - to) / 3;
    const end = putNode(json, root);
    if (end === 0) {
      undoRow(root);
      break;
    }
    if (load<u32>(json) !== NULL_TEXT) to = putCsvText(to, json, end - json);
    cell += L.CELL_BYTES;
    set(cell, L.CELL_START, to - text);
  }
  set(block, L.BLOCK_COUNT, count);
  return fault;
}
