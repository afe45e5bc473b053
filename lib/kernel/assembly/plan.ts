// The plan and the scan in hand, unpacked into globals. Each thread has its own.
import * as L from '../layout';
import { byteAt, get } from './bytes';

export let plan = 0;
export let syntax = 0;
export let options = 0;
export let width = 0;
export let delimiter = 0;
export let delimiterSize = 0;
export let delimiterByte = 0;
export let quote = 0;
export let escapeByte = 0;
export let members = 0;
export let steps = 0;
export let stepsEnd = 0;
export let target = 0;

export let cells = 0;
export let cellsEnd = 0;
export let scratch = 0;
export let attended = false;

export function usePlan(address: i32): void {
  plan = address;
  syntax = get(plan, L.PLAN_SYNTAX);
  options = get(plan, L.PLAN_OPTIONS);
  width = get(plan, L.PLAN_WIDTH);
  delimiter = get(plan, L.PLAN_DELIMITER);
  delimiterSize = get(plan, L.PLAN_DELIMITER_SIZE);
  delimiterByte = delimiterSize > 0 ? byteAt(delimiter) : L.NO_BYTE;
  quote = get(plan, L.PLAN_QUOTE);
  escapeByte = get(plan, L.PLAN_ESCAPE);
  members = get(plan, L.PLAN_MEMBERS);
  steps = get(plan, L.PLAN_STEPS);
  stepsEnd = steps + get(plan, L.PLAN_STEP_COUNT) * L.STEP_BYTES;
  target = get(plan, L.PLAN_TARGET_OPTIONS);
}

export function useScan(task: i32): void {
  usePlan(get(task, L.SCAN_PLAN));
  cells = get(task, L.SCAN_CELLS);
  cellsEnd = get(task, L.SCAN_CELLS_END);
  scratch = get(task, L.SCAN_SCRATCH);
  attended = (get(task, L.SCAN_MODE) & L.MODE_ATTENDED) !== 0;
}

/** Returns what it was before. */
export function setAttended(value: bool): bool {
  const before = attended;
  attended = value;
  return before;
}
