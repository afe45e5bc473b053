// Partial aggregation inside a scan, and so on every thread: new rows are merged into the block's last row with their key.
// They are taken in batches, which stay in the cache and whose bytes are no longer on their way to it.
//
// A direct-mapped cache finds that row. An entry is a hash and the row's place in the block. The cache is never cleared: each
// row that stays in the block overwrites its entry, so an entry that leads to an equal key is that key's latest row.
import * as L from '../../layout';
import { equal, get, set } from '../bytes';
import { tableHash } from '../keys/hash';
import { rowsAt, setRowsAt } from '../scan/steps';
import { updateValue } from './state';

const ENTRY_HASH = 0;
const ENTRY_INDEX = 4;
const ENTRY_BYTES = 8;
const ROW_SHIFT = 4;
const BATCH_ROWS = 128;
/** A block is left as it is from the time that this many rows have stayed in it while fewer than `FEW_MERGED` were merged. */
const TRIAL_ROWS = 1024;
const FEW_MERGED = 128;

let task = 0;
let merged = 0;
let aggregation = 0;
let cache = 0;
let block = 0;
/** The first row that has not been combined, and where its bytes start. */
let pendingRows = 0;
let pendingOut = 0;
/** A batch is due once the block's rows reach this address. */
export let batchEnd = 0;

function startBatch(out: i32): i32 {
  pendingRows = rowsAt;
  pendingOut = out;
  batchEnd = aggregation === 0 ? i32.MAX_VALUE : rowsAt + BATCH_ROWS * L.ROW_BYTES;
  return out;
}

export function beginPartial(scan: i32): void {
  task = scan;
  merged = 0;
  aggregation = get(task, L.SCAN_AGGREGATION);
  cache = get(task, L.SCAN_GROUP_CACHE);
  block = get(task, L.SCAN_ROWS);
  startBatch(get(task, L.SCAN_OUT_AT));
}

/** Merges the rows from `first` to `end` into earlier ones where it can, moves the others up, and returns their end. */
function mergeIntoEarlier(first: i32, end: i32): i32 {
  let to = first;
  for (let row = first; row < end; row += L.ROW_BYTES) {
    const key = get(row, L.ROW_KEY);
    const size = get(row, L.ROW_KEY_SIZE);
    const hash = inline.always(tableHash(key, size));
    const entry = cache + (hash & (L.GROUP_CACHE_BYTES - ENTRY_BYTES));
    const count = (to - block) >> ROW_SHIFT;
    if (get(entry, ENTRY_HASH) === hash && <u32>get(entry, ENTRY_INDEX) < <u32>count) {
      const earlier = block + (get(entry, ENTRY_INDEX) << ROW_SHIFT);
      const isSame = get(earlier, L.ROW_KEY_SIZE) === size && equal(get(earlier, L.ROW_KEY), key, size);
      if (
        isSame &&
        inline.always(updateValue(aggregation, get(earlier, L.ROW_VALUE), get(row, L.ROW_VALUE), get(row, L.ROW_VALUE_SIZE)))
      )
        continue;
    }
    set(entry, ENTRY_HASH, hash);
    set(entry, ENTRY_INDEX, count);
    if (to !== row) v128.store(to, v128.load(row));
    to += L.ROW_BYTES;
  }
  return to;
}

/** Combines the new rows, whose bytes end at `out`. Returns where the next bytes go: if no row stays, their room is used again. */
export function combineBatch(out: i32): i32 {
  if (aggregation === 0) return out;
  const end = mergeIntoEarlier(pendingRows, rowsAt);
  merged += (rowsAt - end) >> ROW_SHIFT;
  setRowsAt(end);
  if (merged < FEW_MERGED && end - block >= TRIAL_ROWS * L.ROW_BYTES) {
    aggregation = 0;
    set(task, L.SCAN_AGGREGATION, 0);
  }
  return startBatch(rowsAt === pendingRows ? pendingOut : out);
}
