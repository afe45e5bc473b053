// Copies rows, as lines of text, to the buckets of their partitions.
import * as L from '../../layout';
import { copyRow, get, LF, putByte, set } from '../bytes';
import { columnEnd } from '../keys/order';
import { findSlot, hashAt, insertKey, SLOT_FRAME } from './hash-table';

/** A bucket's pages grow by half up to this size: little waste for rare keys, long writes for common ones. */
const LARGEST_PAGE = 1 << 17;

/** Rows whose cache misses are taken together. With few buckets, the processor sees those coming by itself. */
const BATCH = L.ROUTER_BATCH_ROWS;
const CACHED_BUCKETS = 16;

function mayAddBucket(router: i32): bool {
  return get(get(router, L.ROUTER_ARENA), L.ARENA_KEYS) < get(router, L.ROUTER_MAX_BUCKETS);
}

/** Returns the new bucket's frame, or 0 if the row's partition gets none. */
function addBucket(router: i32, row: i32, hash: i32, slot: i32): i32 {
  if (!mayAddBucket(router)) return 0;
  const frame = insertKey(get(router, L.ROUTER_ARENA), row, hash, slot);
  // Once one key is turned away all new ones are, or a later row could overtake an earlier one.
  if (frame === 0) set(router, L.ROUTER_MAX_BUCKETS, 0);
  return frame;
}

function addPage(router: i32, bucket: i32, needed: i32): bool {
  const last = get(bucket, L.BUCKET_LAST);
  const page = get(router, L.ROUTER_PAGES_AT);
  const room = get(router, L.ROUTER_PAGES_END) - page - L.PAGE_HEAD - L.SLACK;
  if (needed > room) return false;
  const wanted = min(max(get(router, L.ROUTER_FIRST_PAGE), ((get(bucket, L.BUCKET_END) - last) * 3) >> 1), LARGEST_PAGE);
  const end = page + L.PAGE_HEAD + min(max(wanted, needed), room);
  if (last === 0) {
    set(bucket, L.BUCKET_FIRST, page);
  } else {
    set(last, L.PAGE_NEXT, page);
    set(last, L.PAGE_SIZE, get(bucket, L.BUCKET_AT) - last - L.PAGE_HEAD);
  }
  set(page, L.PAGE_NEXT, 0);
  set(bucket, L.BUCKET_LAST, page);
  set(bucket, L.BUCKET_AT, page + L.PAGE_HEAD);
  set(bucket, L.BUCKET_END, end);
  set(router, L.ROUTER_PAGES_AT, end + L.SLACK);
  return true;
}

function routeRow(router: i32, row: i32, bucket: i32): i32 {
  if (bucket === 0) {
    const overflowRow = get(router, L.ROUTER_OVERFLOW);
    if (overflowRow === 0) return L.STOP_NO_BUCKET;
    v128.store(overflowRow, v128.load(row));
    set(router, L.ROUTER_OVERFLOW, overflowRow + L.ROW_BYTES);
    return L.STOP_DONE;
  }
  const size = get(row, L.ROW_VALUE_SIZE);
  const rows = load<f64>(bucket, L.BUCKET_FILE_ROWS) + 1;
  const bytes = load<f64>(bucket, L.BUCKET_FILE_BYTES) + <f64>(size + 1);
  if ((rows > load<f64>(router, L.ROUTER_MAX_ROWS) || bytes > load<f64>(router, L.ROUTER_MAX_BYTES)) && rows > 1) {
    set(router, L.ROUTER_BUCKET, bucket);
    return L.STOP_CAPPED;
  }
  if (size >= get(bucket, L.BUCKET_END) - get(bucket, L.BUCKET_AT) && !addPage(router, bucket, size + 1)) {
    set(router, L.ROUTER_BUCKET, bucket);
    return L.STOP_NO_PAGES;
  }
  set(bucket, L.BUCKET_AT, putByte(copyRow(get(bucket, L.BUCKET_AT), get(row, L.ROW_VALUE), size), LF));
  store<f64>(bucket, rows, L.BUCKET_FILE_ROWS);
  store<f64>(bucket, bytes, L.BUCKET_FILE_BYTES);
  return L.STOP_DONE;
}

/** How much of a key names its partition: some `bytes`, and then some identity `columns`. */
export function prefixSize(key: i32, columns: i32, bytes: i32): i32 {
  let end = key + bytes;
  for (let i = 0; i < columns; i++) end = columnEnd(end);
  return end - key;
}

/** Cuts the rows' keys down to their partitions. */
export function keepPrefixes(rows: i32, count: i32, columns: i32, bytes: i32): void {
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    set(row, L.ROW_KEY_SIZE, prefixSize(get(row, L.ROW_KEY), columns, bytes));
  }
}

/** Lists the buckets of up to a batch of rows, and brings the places that the rows will go to into the cache. */
function findBuckets(router: i32, rows: i32, count: i32, buckets: i32): i32 {
  const table = get(router, L.ROUTER_ARENA);
  let found = 0;
  for (; found < count; found++) {
    const row = rows + found * L.ROW_BYTES;
    const hash = hashAt(table, rows, count, found);
    const slot = inline.always(findSlot(table, get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE), hash));
    // A new bucket is made only for a row that is routed next, so that no bucket is left without rows.
    if (get(slot, SLOT_FRAME) === 0 && found > 0 && mayAddBucket(router)) break;
    const frame = get(slot, SLOT_FRAME) || addBucket(router, row, hash, slot);
    set(buckets, found << 2, frame === 0 ? 0 : frame + L.FRAME_HEAD + get(row, L.ROW_KEY_SIZE));
  }
  if (get(table, L.ARENA_KEYS) < CACHED_BUCKETS) return found;
  let touched = 0;
  for (let i = 0; i < found; i++) {
    const bucket = get(buckets, i << 2);
    const at = bucket === 0 ? 0 : get(bucket, L.BUCKET_AT);
    touched += get(at, 60) + get(at, 124);
  }
  set(buckets, BATCH << 2, touched);
  return found;
}

/** Takes rows whose keys are their partitions. Returns how many it took, and leaves the reason in STOP. */
export function routeRows(router: i32, rows: i32, count: i32): i32 {
  const buckets = router + L.ROUTER_BATCH;
  let done = 0;
  let reason = L.STOP_DONE;
  while (done < count && reason === L.STOP_DONE) {
    const found = findBuckets(router, rows + done * L.ROW_BYTES, min(count - done, BATCH), buckets);
    for (let i = 0; i < found; i++) {
      reason = inline.always(routeRow(router, rows + done * L.ROW_BYTES, get(buckets, i << 2)));
      if (reason !== L.STOP_DONE) break;
      done++;
    }
  }
  set(router, L.ROUTER_STOP, reason);
  return done;
}
