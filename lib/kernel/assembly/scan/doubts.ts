// Recognises CSV rows that are well formed and probably not what they seem: a header that comes again, and rows that two stray
// quotes have joined into one. Only a program for foreign text looks for them.
import * as L from '../../layout';
import { byteAt, CR, equal, find, findRowEnd, get, LF, SPACE, TAB } from '../bytes';
import { readCellAt, text, textSize } from './cell';
import { cellCount } from './csv';
import { delimiter, delimiterByte, delimiterSize, escapeByte, options, program, quote, width } from './program';

/** UTF-8's byte-order mark, as a little-endian number. */
const BOM = 0xbfbbef;
const BOM_MASK = 0xffffff;
export const BOM_SIZE = 3;

/** The first name of the header: up to eight bytes of it, the mask that selects those, its size, and what escapes may add. */
let namePrefix: u64 = 0;
let nameMask: u64 = 0;
let nameSize = 0;
let nameSlack: u32 = 0;

/**
 * The first four bytes of a row that needs a closer look, under their masks. The lanes are for a byte-order mark, a comment,
 * the header, and the header in quotes. A lane that is not in use has a pattern that its mask cannot give.
 */
let startPatterns = i32x4.splat(0);
let startMasks = i32x4.splat(0);

function maskOf(bytes: i32): u64 {
  return bytes >= 8 ? ~(<u64>0) : ((<u64>1) << (<u64>(bytes << 3))) - 1;
}

/** Returns how many bytes of the first name are spelled as they are in any quoting. */
function useFirstName(): i32 {
  const names = get(program, L.PROGRAM_HEADER);
  const name = get(names, 0);
  nameSize = get(names, 4);
  let plain = nameSize;
  for (let index = nameSize - 1; index >= 0; index--) {
    const byte = byteAt(name + index);
    if (byte !== quote && byte !== escapeByte) continue;
    plain = index;
    nameSlack++;
  }
  nameMask = maskOf(plain);
  namePrefix = load<u64>(name) & nameMask;
  return plain;
}

/** Prepares `mayBeSpecial` and `isSpecial` for the program in hand. */
export function useRowStarts(): void {
  const hasComments = get(program, L.PROGRAM_COMMENT_SIZE) > 0;
  startPatterns = i32x4(BOM, hasComments ? byteAt(get(program, L.PROGRAM_COMMENT)) : -1, -1, -1);
  startMasks = i32x4(BOM_MASK, 0xff, 0, 0);
  nameSize = -1;
  nameSlack = 0;
  if (get(program, L.PROGRAM_HEADER_COUNT) === 0) return;
  const plain = useFirstName();
  // A short name is followed by the separator, or by its closing quote.
  const isFollowed = plain === nameSize && plain < 4;
  const bare = <i32>namePrefix | (isFollowed ? delimiterByte << (plain << 3) : 0);
  const enclosed = <i32>namePrefix | (isFollowed ? quote << (plain << 3) : 0);
  const mask = <i32>maskOf(plain + <i32>isFollowed);
  startPatterns = i32x4.replace_lane(i32x4.replace_lane(startPatterns, 2, bare), 3, (enclosed << 8) | quote);
  startMasks = i32x4.replace_lane(i32x4.replace_lane(startMasks, 2, mask), 3, (mask << 8) | 0xff);
}

/** The test that every row gets. It is true of each row that `isSpecial` is true of, and of few others. */
export function mayBeSpecial(row: i32): bool {
  return v128.any_true(i32x4.eq(v128.and(v128.load32_splat(row), startMasks), startPatterns));
}

/** Whether a row has a byte-order mark, starts as a comment does, or has a first cell that could be the header's. */
export function isSpecial(row: i32, firstCellEnd: i32): bool {
  if (hasByteOrderMark(row) || byteAt(row) === i32x4.extract_lane(startPatterns, 1)) return true;
  const quoted = <i32>(byteAt(row) === quote);
  // Spaces may follow a closing quote.
  const hasSize = <u32>(firstCellEnd - row - 2 * quoted - nameSize) <= nameSlack || byteAt(firstCellEnd - 1) === SPACE;
  return hasSize && (load<u64>(row + quoted) & nameMask) === namePrefix;
}

export function hasByteOrderMark(row: i32): bool {
  return (load<i32>(row) & BOM_MASK) === BOM;
}

/** Whether a name of the header has a line break, so that one line cannot tell a repeat from a row with a stray quote. */
export function hasBreakInHeader(): bool {
  for (let index = get(program, L.PROGRAM_HEADER_COUNT) - 1; index >= 0; index--) {
    const name = get(program, L.PROGRAM_HEADER) + index * 8;
    const end = get(name, 0) + get(name, 4);
    if (findRowEnd(get(name, 0), end) < end) return true;
  }
  return false;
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
