// Recognises CSV rows that are well formed and probably not what they seem: a header that comes again, and rows that two stray
// quotes have joined into one. Only a program for foreign text looks for them.
import * as L from '../../layout';
import { byteAt, CR, equal, find, findRowEnd, get, LF, SPACE, TAB } from '../bytes';
import { readCellAt, text, textSize } from './cell';
import { cellCount } from './csv';
import { delimiter, delimiterByte, delimiterSize, options, program, quote, width } from './program';

/** The first byte of UTF-8's byte-order mark, and all three as a little-endian number. */
export const BOM_START = 0xef;
const BOM = 0xbfbbef;
export const BOM_SIZE = 3;

/** The first name of the header: up to eight bytes of it, the mask that selects those, its size, and what escapes may add. */
let namePrefix: u64 = 0;
let nameMask: u64 = 0;
let nameSize = 0;
let nameSlack: u32 = 0;

/** Prepares `startsLikeHeader` for the program in hand. */
export function useHeader(): void {
  nameSize = -1;
  nameSlack = 0;
  if (get(program, L.PROGRAM_HEADER_COUNT) === 0) return;
  const names = get(program, L.PROGRAM_HEADER);
  const name = get(names, 0);
  nameSize = get(names, 4);
  let plain = nameSize;
  for (let index = nameSize - 1; index >= 0; index--) {
    const byte = byteAt(name + index);
    if (byte !== quote && byte !== get(program, L.PROGRAM_ESCAPE)) continue;
    plain = index;
    nameSlack++;
  }
  nameMask = plain >= 8 ? ~(<u64>0) : ((<u64>1) << (<u64>(plain << 3))) - 1;
  namePrefix = load<u64>(name) & nameMask;
}

/** A cheap test of a row's first cell, which every repeat of the header passes unless a byte-order mark stands before it. */
export function startsLikeHeader(row: i32, firstCellEnd: i32): bool {
  const quoted = <i32>(byteAt(row) === quote);
  const hasSize = <u32>(firstCellEnd - row - 2 * quoted - nameSize) <= nameSlack;
  return <bool>(<i32>hasSize & <i32>((load<u64>(row + quoted) & nameMask) === namePrefix));
}

export function hasByteOrderMark(row: i32): bool {
  return (load<i32>(row) & 0xffffff) === BOM;
}

/** Whether the first name of the header has a line break, so that one line cannot tell a repeat from a row with a stray quote. */
export function hasBreakInFirstName(): bool {
  if (nameSize <= 0) return false;
  const name = get(get(program, L.PROGRAM_HEADER), 0);
  return findRowEnd(name, name + nameSize) < name + nameSize;
}

/** Whether the cells of the row found last are the header's, however they are quoted. */
export function isHeader(): bool {
  if (cellCount !== get(program, L.PROGRAM_HEADER_COUNT)) return false;
  for (let index = 0; index < cellCount; index++) {
    const name = get(program, L.PROGRAM_HEADER) + index * 8;
    readCellAt(index);
    if (textSize !== get(name, 4) || !equal(text, get(name, 0), textSize)) return false;
  }
  return true;
}

/** The cells of a line if quotes were plain text. Returns 0 if a separator is followed by a space, as punctuation is. */
function countCellsOfLine(line: i32, lineEnd: i32): i32 {
  const mayBeProse = delimiterByte !== TAB && !(options & L.READ_SPACED);
  let count = 1;
  for (let at = find(line, lineEnd, delimiterByte); at < lineEnd; at = find(at, lineEnd, delimiterByte)) {
    const isDelimiter = equal(at, delimiter, delimiterSize);
    at += isDelimiter ? delimiterSize : 1;
    if (isDelimiter && mayBeProse && byteAt(at) === SPACE) return 0;
    count += <i32>isDelimiter;
  }
  return count;
}

/** Whether each line of a row that has several is as wide as the header, and the host is still to hear of such a row. */
export function hasStrayQuotes(row: i32, rowEnd: i32): bool {
  if ((options & (L.READ_WATCH_QUOTES | L.READ_QUOTES_NOTED)) !== L.READ_WATCH_QUOTES) return false;
  for (let line = row; line < rowEnd; ) {
    const lineEnd = findRowEnd(line, rowEnd);
    if (countCellsOfLine(line, lineEnd) !== width) return false;
    line = byteAt(lineEnd) === CR && byteAt(lineEnd + 1) === LF ? lineEnd + 2 : lineEnd + 1;
  }
  return true;
}
