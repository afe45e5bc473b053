// The page that is being written. Its bytes are gathered into blocks for snappy, or else copied as they are.
import { copy, get, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { putVarint } from '../varint';
import { BLOCK, compressBlock } from './snappy';

const BLOCK_SLACK = 128;

/** Where the next page goes, once the last one is closed. */
export let pagesEnd = 0;
let page = 0;
let isSnappy = false;
let block = 0;
let filled = 0;

export function startPages(task: i32): void {
  pagesEnd = get(task, L.ENCODE_OUT);
  isSnappy = get(task, L.ENCODE_IS_SNAPPY) !== 0;
  block = get(task, L.ENCODE_COMPRESSOR);
}

export function openPage(isDictionary: bool, encoding: i32, count: i32, size: i32): void {
  page = pagesEnd;
  set(page, L.PAGE_IS_DICTIONARY, <i32>isDictionary);
  set(page, L.PAGE_ENCODING, encoding);
  set(page, L.PAGE_COUNT, count);
  set(page, L.PAGE_SIZE, size);
  pagesEnd = isSnappy ? putVarint(page + L.PAGE_BYTES, size) : page + L.PAGE_BYTES;
}

function flushBlock(): void {
  if (filled > 0) pagesEnd = compressBlock(pagesEnd, block, filled, block + BLOCK + BLOCK_SLACK);
  filled = 0;
}

export function addToPage(from: i32, size: i32): void {
  if (!isSnappy) {
    pagesEnd = copy(pagesEnd, from, size);
    return;
  }
  for (let done = 0; done < size; ) {
    const piece = min(size - done, BLOCK - filled);
    copy(block + filled, from + done, piece);
    filled += piece;
    done += piece;
    if (filled === BLOCK) flushBlock();
  }
}

export function closePage(): void {
  flushBlock();
  set(page, L.PAGE_STORED_SIZE, pagesEnd - page - L.PAGE_BYTES);
}
