// Merges sorted blocks with a tree of losers. Node 0 holds the winner, and cursor i is the leaf
// `count + i`. Ties go to the lower cursor, which keeps the merge stable.
import * as L from '../layout';
import { get, set } from './bytes';
import { compareCursors } from './host';
import { compareRows } from './rows';

const MORE = 16;
const ALL_ONES: u64 = ~(<u64>0);

function cursorOf(merge: i32, index: i32): i32 {
  return get(merge, L.MERGE_CURSORS) + index * L.CURSOR_BYTES;
}

/** Up to eight bytes as a number that sorts as they do. */
function wordAt(at: i32, size: i32): u64 {
  return size >= 8 ? bswap<u64>(load<u64>(at)) : bswap<u64>(load<u64>(at)) & ~(ALL_ONES >> <u64>(max(size, 0) << 3));
}

/** Notes the start of a cursor's key, which decides most matches without a look at the rows. */
function loadWords(merge: i32, cursor: i32): void {
  const row = get(cursor, L.CURSOR_ROW);
  let high = ALL_ONES;
  let low = ALL_ONES;
  if (row !== 0 && get(merge, L.MERGE_BY_HOST)) {
    low = MORE;
  } else if (row !== 0) {
    const size = get(row, L.ROW_KEY_SIZE);
    high = wordAt(get(row, L.ROW_KEY), size);
    low = wordAt(get(row, L.ROW_KEY) + 8, min(size - 8, 7)) | <u64>min(size, MORE);
  }
  store<u64>(cursor, high, L.CURSOR_HIGH);
  store<u64>(cursor, low, L.CURSOR_LOW);
}

function beatsInFull(merge: i32, a: i32, b: i32): bool {
  const left = get(cursorOf(merge, a), L.CURSOR_ROW);
  const right = get(cursorOf(merge, b), L.CURSOR_ROW);
  return (get(merge, L.MERGE_BY_HOST) ? compareCursors(a, b) : compareRows(left, right)) < <i32>(a < b);
}

function beats(merge: i32, a: i32, b: i32): bool {
  const aHigh = load<u64>(cursorOf(merge, a), L.CURSOR_HIGH);
  const aLow = load<u64>(cursorOf(merge, a), L.CURSOR_LOW);
  const bHigh = load<u64>(cursorOf(merge, b), L.CURSOR_HIGH);
  const bLow = load<u64>(cursorOf(merge, b), L.CURSOR_LOW);
  if (((aHigh ^ bHigh) | (aLow ^ bLow) | ((aLow & 0xff) ^ MORE)) === 0) return beatsInFull(merge, a, b);
  // Who wins cannot be predicted, so it is worked out with no branch.
  const byLow = <i32>(aLow < bLow) | (<i32>(aLow === bLow) & <i32>(a < b));
  return (<i32>(aHigh < bHigh) | (<i32>(aHigh === bHigh) & byLow)) !== 0;
}

function playBelow(merge: i32, node: i32): i32 {
  if (node >= get(merge, L.MERGE_COUNT)) return node - get(merge, L.MERGE_COUNT);
  const a = playBelow(merge, node * 2);
  const b = playBelow(merge, node * 2 + 1);
  const first = beats(merge, a, b);
  set(get(merge, L.MERGE_TREE), node << 2, first ? b : a);
  return first ? a : b;
}

export function startMerge(merge: i32): void {
  for (let index = 0; index < get(merge, L.MERGE_COUNT); index++) loadWords(merge, cursorOf(merge, index));
  store<i32>(get(merge, L.MERGE_TREE), playBelow(merge, 1));
}

/** Lists rows in order until `capacity`, or until the winner's block ends and must be replaced. */
export function mergeRows(merge: i32, rows: i32, capacity: i32): i32 {
  const tree = get(merge, L.MERGE_TREE);
  let winner = load<i32>(tree);
  let count = 0;
  while (count < capacity) {
    inline.always(loadWords(merge, cursorOf(merge, winner)));
    for (let node = (winner + get(merge, L.MERGE_COUNT)) >> 1; node > 0; node >>= 1) {
      const loser = get(tree, node << 2);
      const swap = (loser ^ winner) & -(<i32>inline.always(beats(merge, loser, winner)));
      set(tree, node << 2, loser ^ swap);
      winner ^= swap;
    }
    const cursor = cursorOf(merge, winner);
    const row = get(cursor, L.CURSOR_ROW);
    if (row === 0) break;
    v128.store(rows + count++ * L.ROW_BYTES, v128.load(row));
    set(cursor, L.CURSOR_ROW, row + L.ROW_BYTES);
    if (row + L.ROW_BYTES === get(cursor, L.CURSOR_END)) break;
  }
  store<i32>(tree, winner);
  return count;
}
