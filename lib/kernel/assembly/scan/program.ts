// The program and the scan in hand, unpacked into globals. Each thread has its own.
import * as L from '../../layout';
import { byteAt, get } from '../bytes';

export let program = 0;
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
export let expressions = 0;
export let cellKinds = 0;

export let cells = 0;
export let cellsEnd = 0;
export let scratch = 0;
export let canCallHost = false;

export function useProgram(address: i32): void {
  program = address;
  syntax = get(program, L.PROGRAM_SYNTAX);
  options = get(program, L.PROGRAM_OPTIONS);
  width = get(program, L.PROGRAM_WIDTH);
  delimiter = get(program, L.PROGRAM_DELIMITER);
  delimiterSize = get(program, L.PROGRAM_DELIMITER_SIZE);
  delimiterByte = delimiterSize > 0 ? byteAt(delimiter) : L.NO_BYTE;
  quote = get(program, L.PROGRAM_QUOTE);
  escapeByte = get(program, L.PROGRAM_ESCAPE);
  members = get(program, L.PROGRAM_MEMBERS);
  steps = get(program, L.PROGRAM_STEPS);
  stepsEnd = steps + get(program, L.PROGRAM_STEP_COUNT) * L.STEP_BYTES;
  target = get(program, L.PROGRAM_TARGET_OPTIONS);
  expressions = get(program, L.PROGRAM_EXPRESSIONS);
  cellKinds = get(program, L.PROGRAM_CELL_KINDS);
}

export function useScan(task: i32): void {
  useProgram(get(task, L.SCAN_PROGRAM));
  cells = get(task, L.SCAN_CELLS);
  cellsEnd = get(task, L.SCAN_CELLS_END);
  scratch = get(task, L.SCAN_SCRATCH);
  canCallHost = (get(task, L.SCAN_MODE) & L.MODE_CAN_CALL_HOST) !== 0;
}

export function setCells(list: i32): void {
  cells = list;
}

/** Returns what it was before. */
export function setCanCallHost(value: bool): bool {
  const before = canCallHost;
  canCallHost = value;
  return before;
}
