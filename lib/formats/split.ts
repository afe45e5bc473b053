// Splits the few CSV rows that are wanted as strings: headers, and samples for detection.
import type { Heap } from '../kernel/heap.ts';
import * as L from '../kernel/layout.ts';
import { CompiledPlan } from './plan.ts';
import type { Dialect } from './shape.ts';
import { Slot } from './slot.ts';

export interface SplitRow {
  /** A `STATUS_` value. A row that is not OK has no cells, and is taken to be one line. */
  status: number;
  cells: string[];
  /** Offsets of the row, its row end, and the next row. */
  start: number;
  end: number;
  next: number;
  lines: number;
}

interface SplitOptions {
  comment?: string;
  /** A row with more is `STATUS_TOO_WIDE`. */
  maxCells?: number;
}

/** The rows of `text`. Unless it is all of the input, a last row with no row end is left out. */
export function* splitRows(
  heap: Heap,
  text: Buffer,
  dialect: Dialect,
  isWhole: boolean,
  { comment = '', maxCells = Infinity }: SplitOptions,
): Generator<SplitRow> {
  const layout = { dialect, fields: [], pathFields: [], keepBlank: true };
  const plan = new CompiledPlan(heap, { steps: () => [] }, layout, { maxRecord: 0, nulls: [] });
  const slot = new Slot(heap, text.length);
  const prefix = Buffer.from(comment);
  try {
    slot.append(text);
    if (isWhole) slot.terminate();
    const end = slot.wholeLinesEnd();
    slot.prepare(plan, slot.start, end, 0);
    slot.makeRoomForCells(4 * Math.min(slot.size + 1, maxCells));
    slot.makeRoom(5 * slot.size + 4, plan);
    for (let at = slot.start; at < end; at = slot.get(L.SCAN_AT)) {
      const start = at - slot.start;
      const isComment = prefix.length > 0 && text.subarray(start, start + prefix.length).equals(prefix);
      const status = isComment ? undefined : heap.kernel.splitRow(slot.task);
      if (status === L.STATUS_INCOMPLETE && !isWhole) return;
      if (status !== L.STATUS_OK) slot.set(L.SCAN_AT, slot.nextLine(at));
      if (status === undefined) continue;
      const cells: string[] = [];
      for (let cell = slot.get(L.SCAN_OUT); status === L.STATUS_OK && cells.length < slot.get(L.SCAN_DETAIL); ) {
        cells.push(heap.text(cell + 4, heap.get(cell, 0)));
        cell += 4 + heap.get(cell, 0);
      }
      const rowEnd = status === L.STATUS_OK ? slot.get(L.SCAN_RECORD_END) : slot.lineEnd(at);
      const next = Math.min(slot.get(L.SCAN_AT) - slot.start, text.length);
      yield { status, cells, start, end: rowEnd - slot.start, next, lines: slot.collect(L.SCAN_LINES) || 1 };
    }
  } finally {
    slot.free();
    plan.free();
  }
}
