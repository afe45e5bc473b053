// Groups a join's rows by the piece that their keys are split into.
import * as L from '../../layout';
import { byteAt, clear, get, set } from '../bytes';
import { tableHash } from '../keys/hash';

/** An odd multiplier per seed, and then the high bits: a piece's keys still spread over a table and the next split. */
export function pieceOf(row: i32, seed: i32, pieces: i32): i32 {
  const hash = inline.always(tableHash(get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE) - L.ORDINAL_BYTES));
  return <i32>((<u64>(<u32>(hash * (0x2c1b3c6d + seed * 0x297a2d38))) * <u64>pieces) >> 32);
}

/** Lists the rows at `out`, stably, and each piece's end in `ends`. Up to 256 pieces; `out` needs a spare byte per row. */
export function groupRows(rows: i32, count: i32, seed: i32, pieces: i32, out: i32, ends: i32): void {
  const chosen = out + count * L.ROW_BYTES;
  clear(ends, pieces << 2);
  for (let i = 0; i < count; i++) {
    const piece = pieceOf(rows + i * L.ROW_BYTES, seed, pieces);
    store<u8>(chosen + i, piece);
    set(ends, piece << 2, get(ends, piece << 2) + L.ROW_BYTES);
  }
  for (let piece = 0, start = out; piece < pieces; piece++) {
    const size = get(ends, piece << 2);
    set(ends, piece << 2, start);
    start += size;
  }
  for (let i = 0; i < count; i++) {
    const end = ends + (byteAt(chosen + i) << 2);
    v128.store(load<i32>(end), v128.load(rows + i * L.ROW_BYTES));
    store<i32>(end, load<i32>(end) + L.ROW_BYTES);
  }
}
