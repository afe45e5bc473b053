// Makes rows of CSV from the blocks of their columns.
import { byteAt, COMMA, copy, find, get, isBlank, LF, QUOTE, set, splat } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';

function putCommas(to: i32, count: i32): i32 {
  let done = 0;
  do {
    v128.store(to + done, splat(COMMA));
    done += 16;
  } while (done < count);
  return to + count;
}

/** Quotes the first cell of a row whose cells are all blank, which a reader of CSV would pass over. Returns the row's end. */
function quoteIfBlank(row: i32, end: i32): i32 {
  for (let at = row; at < end - 1; at++) if (byteAt(at) !== COMMA && !isBlank(byteAt(at))) return end;
  const firstEnd = find(row, end - 1, COMMA);
  for (let at = end - 1; at >= row; at--) store<u8>(at + (at < firstEnd ? 1 : 2), byteAt(at));
  store<u8>(row, QUOTE);
  store<u8>(firstEnd + 1, QUOTE);
  return end + 2;
}

/** Each cursor must have that many rows, and moves past them. Returns the end of the text. */
export function interleave(out: i32, cursors: i32, cursorsEnd: i32, leadingCommas: i32, rows: i32, quotesBlankRows: bool): i32 {
  const span = rows * L.CELL_BYTES;
  let to = out;
  for (let offset = 0; offset < span; offset += L.CELL_BYTES) {
    const row = to;
    to = putCommas(to, leadingCommas);
    for (let cursor = cursors; cursor < cursorsEnd; cursor += L.CURSOR_BYTES) {
      const cell = get(cursor, L.CURSOR_CELL) + offset;
      const start = get(cell, L.CELL_START);
      to = copy(to, get(cursor, L.CURSOR_TEXT) + start, get(cell, L.CELL_BYTES + L.CELL_START) - start);
      to = putCommas(to, get(cursor, L.CURSOR_EXTRA));
    }
    store<u8>(to - 1, LF);
    if (quotesBlankRows && byteAt(row) <= COMMA) to = quoteIfBlank(row, to);
  }
  for (let cursor = cursors; cursor < cursorsEnd; cursor += L.CURSOR_BYTES) {
    set(cursor, L.CURSOR_CELL, get(cursor, L.CURSOR_CELL) + span);
  }
  return to;
}
