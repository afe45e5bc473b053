// Drops most of the CSV rows that a filter would, without running its code: each test of the prefilter says that one cell
// must lie in a range. A row that passes them, or that has a cell which they cannot judge, is evaluated as usual.
import * as L from '../../layout';
import * as X from '../../layout/expression';
import { byteAt, get } from '../bytes';
import { cellCount, csvCellEnd, csvCellStart } from '../scan/csv';
import { putShortText } from '../scan/fast-paths';
import { expressions, quote } from '../scan/program';
import { hasPlainCells } from './cells';
import { frame } from './frame';
import { powerOfTen } from './print';

let tests = 0;
let testsEnd = 0;

export function beginPrefilter(): void {
  tests = get(expressions, X.EXPRESSIONS_TESTS);
  testsEnd = hasPlainCells() ? get(expressions, X.EXPRESSIONS_TESTS_END) : tests;
}

/** The first eight bytes of a text, as a number that sorts as they do. */
function textKey(start: i32, size: i32): u64 {
  return bswap<u64>(load<u64>(start)) & ~select<u64>(0, <u64>-1 >> <u64>(size << 3), size >= 8);
}

export function isRuledOut(): bool {
  for (let test = tests; test < testsEnd; test += X.TEST_BYTES) {
    const index = get(test, X.TEST_CELL);
    if (index >= cellCount) return false;
    const start = csvCellStart(index);
    const size = csvCellEnd(index) - start;
    if (byteAt(start) === quote) return false;
    let key = textKey(start, size);
    if (get(test, X.TEST_IS_NUMBER)) {
      // No register holds anything yet.
      if (inline.always(putShortText(frame, start, size, 0)) === 0) return false;
      key = load<i64>(frame, L.DECIMAL_MANTISSA) * powerOfTen(X.TEST_SCALE - load<i16>(frame, L.DECIMAL_SCALE));
    }
    if (key - load<u64>(test, X.TEST_LOW) > load<u64>(test, X.TEST_SPAN)) return true;
  }
  return false;
}
