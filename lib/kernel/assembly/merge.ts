// Merges sorted blocks with a tree of losers. Node 0 holds the winner, and cursor i is the leaf
// `count + i`. Ties go to the lower cursor, which keeps the merge stable.
import * as L from '../layout';
import { get, set } from './bytes';
import { compareCursors } from './host';
import { compareRows } from './rows';

function beats(merge: i32, a: i32, b: i32): bool {
  const cursors = get(merge, L.MERGE_CURSORS);
  const left = get(cursors + a * L.CURSOR_BYTES, L.CURSOR_ROW);
  const right = get(cursors + b * L.CURSOR_BYTES, L.CURSOR_ROW);
  if (left === 0 || right === 0) return left !== 0;
  const order = get(merge, L.MERGE_BY_HOST) ? compareCursors(a, b) : compareRows(left, right);
  return order < <i32>(a < b);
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
  store<i32>(get(merge, L.MERGE_TREE), playBelow(merge, 1));
}

/** Lists rows in order until `capacity`, or until the winner's block ends and must be replaced. */
export function mergeRows(merge: i32, rows: i32, capacity: i32): i32 {
  const tree = get(merge, L.MERGE_TREE);
  let winner = load<i32>(tree);
  let count = 0;
  while (count < capacity) {
    for (let node = (winner + get(merge, L.MERGE_COUNT)) >> 1; node > 0; node >>= 1) {
      const loser = get(tree, node << 2);
      const upset = beats(merge, loser, winner);
      set(tree, node << 2, select(winner, loser, upset));
      winner = select(loser, winner, upset);
    }
    const cursor = get(merge, L.MERGE_CURSORS) + winner * L.CURSOR_BYTES;
    const row = get(cursor, L.CURSOR_ROW);
    if (row === 0) break;
    v128.store(rows + count++ * L.ROW_BYTES, v128.load(row));
    set(cursor, L.CURSOR_ROW, row + L.ROW_BYTES);
    if (row + L.ROW_BYTES === get(cursor, L.CURSOR_END)) break;
  }
  store<i32>(tree, winner);
  return count;
}
