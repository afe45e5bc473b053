// Prints finished groups as the rows of a result. Any thread may run it.
import * as L from '../../layout';
import { get, set } from '../bytes';
import { closeRow, openRow, putCell } from '../scan/output';
import { steps, stepsEnd, useProgram } from '../scan/program';
import { setRow } from '../scan/steps';
import { frameSize } from '../shuffle/rows';
import { useKey } from './functions/key';
import { readField } from './table';

/** Escaping for JSON makes six bytes of one. */
const GROWTH = 6;

function printGroup(out: i32, state: i32, spare: i32): i32 {
  let to = openRow(out, 0);
  let field = state;
  for (let step = steps; step < stepsEnd; step += L.STEP_BYTES) {
    field = readField(step, field, spare);
    to = putCell(to, get(step, L.STEP_ARGUMENT), get(step, L.STEP_ARGUMENT_SIZE));
  }
  return closeRow(to);
}

/** Each row has its group's key. */
export function printGroups(task: i32): void {
  const aggregation = get(task, L.PRINT_AGGREGATION);
  useProgram(get(aggregation, L.AGGREGATION_PROGRAM));
  let frame = get(task, L.PRINT_AT);
  let row = get(task, L.PRINT_ROWS);
  let to = get(task, L.PRINT_OUT);
  for (; frame < get(task, L.PRINT_END) && row < get(task, L.PRINT_ROWS_END); frame += frameSize(frame)) {
    // The text of a cell is made at the end of the room, and then escaped into its place.
    const spareSize = frameSize(frame) + L.DECIMAL_ROOM;
    const wanted = <i64>frameSize(frame) * GROWTH + get(aggregation, L.AGGREGATION_ROOM) + spareSize;
    set(task, L.PRINT_WANTED, <i32>min<i64>(wanted, i32.MAX_VALUE));
    if (wanted > get(task, L.PRINT_OUT_END) - to) break;
    const key = frame + L.FRAME_HEAD;
    useKey(key + get(aggregation, L.AGGREGATION_PREFIX));
    const end = printGroup(to, key + get(frame, L.FRAME_KEY_SIZE), get(task, L.PRINT_OUT_END) - spareSize);
    setRow(row, key, get(frame, L.FRAME_KEY_SIZE), to, end - to);
    row += L.ROW_BYTES;
    to = end;
  }
  set(task, L.PRINT_AT, frame);
  set(task, L.PRINT_COUNT, (row - get(task, L.PRINT_ROWS)) / L.ROW_BYTES);
}
