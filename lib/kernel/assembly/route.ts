// Copies rows, as lines of text, to the buckets of their partitions.
import * as L from '../layout';
import { copyRow, get, LF, putByte, set } from './bytes';
import { tableHash } from './hash';
import { columnEnd } from './order';
import { setRow } from './steps';
import { extraOf, findSlot, insert, SLOT_FRAME } from './table';

/** A bucket's pages double between these sizes: little waste for rare keys, long writes for common ones. */
const FIRST_PAGE = 512;
const LARGEST_PAGE = 1 << 17;

/** The size of the part of a key that names its partition. */
export function prefixSize(key: i32, columns: i32, bytes: i32): i32 {
  let end = key + bytes;
  for (let i = 0; i < columns; i++) end = columnEnd(end);
  return end - key;
}

function addBucket(router: i32, key: i32, size: i32, hash: i32, slot: i32): i32 {
  const table = get(router, L.ROUTER_STORE);
  if (get(table, L.STORE_KEYS) >= get(router, L.ROUTER_MAX_BUCKETS)) return 0;
  const row = get(table, L.STORE_WORK);
  setRow(row, key, size, key, 0);
  const frame = insert(table, row, hash, slot);
  // Once one key is turned away all new ones are, or a later row could overtake an earlier one.
  if (frame === 0) set(router, L.ROUTER_MAX_BUCKETS, 0);
  return frame;
}

function bucketOf(router: i32, key: i32): i32 {
  const size = prefixSize(key, get(router, L.ROUTER_COLUMNS), get(router, L.ROUTER_PREFIX));
  const hash = tableHash(key, size);
  const slot = findSlot(get(router, L.ROUTER_STORE), key, size, hash);
  let frame = get(slot, SLOT_FRAME);
  if (frame === 0) frame = addBucket(router, key, size, hash, slot);
  return frame === 0 ? 0 : extraOf(frame);
}

function addPage(router: i32, bucket: i32, needed: i32): bool {
  const last = get(bucket, L.BUCKET_LAST);
  const page = get(router, L.ROUTER_PAGES_AT);
  const room = get(router, L.ROUTER_PAGES_END) - page - L.PAGE_HEAD - L.SLACK;
  if (needed > room) return false;
  const wanted = last === 0 ? FIRST_PAGE : min((get(bucket, L.BUCKET_END) - last) * 2, LARGEST_PAGE);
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

function routeRow(router: i32, row: i32): i32 {
  const bucket = bucketOf(router, get(row, L.ROW_KEY));
  if (bucket === 0) {
    const stray = get(router, L.ROUTER_STRAYS);
    if (stray === 0) return L.STOP_NO_BUCKET;
    v128.store(stray, v128.load(row));
    set(router, L.ROUTER_STRAYS, stray + L.ROW_BYTES);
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

/** Returns how many rows it took, and leaves the reason in STOP. */
export function routeRows(router: i32, rows: i32, count: i32): i32 {
  let done = 0;
  let reason = L.STOP_DONE;
  for (; done < count; done++) {
    reason = routeRow(router, rows + done * L.ROW_BYTES);
    if (reason !== L.STOP_DONE) break;
  }
  set(router, L.ROUTER_STOP, reason);
  return done;
}
