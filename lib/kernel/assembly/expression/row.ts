// The scanner's side of expressions: evaluates them on the row in hand, and reads the computed cells.
import * as L from '../../layout';
import * as X from '../../layout/expression';
import { get } from '../bytes';
import { useText } from '../scan/cell';

/** Why the last row was not kept: `STATUS_OK` if the filter dropped it, else the status that stops the scan. */
export let stopStatus = 0;
export let stopDetail = 0;

let frame = 0;

export function beginExpressions(task: i32): void {
  frame = get(task, L.SCAN_FRAME);
}

/** Says whether the row is kept, with room for its output from `out` on. */
export function evaluateRow(_out: i32, _rowSize: i32): bool {
  stopStatus = L.STATUS_HOST;
  stopDetail = 0;
  return false;
}

export function readComputedCell(index: i32): void {
  const value = frame + index * X.VALUE_BYTES;
  useText(get(value, X.VALUE_TYPE), get(value, X.VALUE_TEXT), get(value, X.VALUE_SIZE));
}
