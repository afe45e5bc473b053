// Splits the few CSV rows that are wanted as strings: headers, and samples for detection.
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { CompiledProgram } from '../scan/compiled-program.ts';
import { ScanBuffer } from '../scan/scan-buffer.ts';
import type { Dialect } from '../schema.ts';

export interface SplitRow {
  /** A `STATUS_` value. A row that is not OK has no cells, and is taken to be one line. */
  status: number;
  cells: string[];
  /** The number of cells, also where they were not asked for. */
  width: number;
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
  /** Leaves each row's `cells` empty, which saves most of the time. */
  onlyWidths?: boolean;
}

/** The rows of `text`. Unless it is all of the input, a last row with no row end is left out. */
export function* splitRows(
  heap: Heap,
  text: Buffer,
  dialect: Dialect,
  isWhole: boolean,
  { comment = '', maxCells = Infinity, onlyWidths }: SplitOptions,
): Generator<SplitRow> {
  const layout = { dialect, fields: [], pathFields: [], keepBlank: true };
  const program = new CompiledProgram(heap, { steps: () => [] }, layout, { maxRecord: 0, nulls: [] });
  const buffer = new ScanBuffer(heap, text.length);
  const prefix = Buffer.from(comment);
  try {
    buffer.append(text);
    if (isWhole) buffer.terminate();
    const end = buffer.wholeLinesEnd();
    buffer.prepare(program, buffer.start, end, 0);
    buffer.makeRoomForCells(4 * Math.min(buffer.size + 1, maxCells));
    buffer.makeRoom(5 * buffer.size + 4, program);
    for (let at = buffer.start; at < end; at = buffer.get(L.SCAN_AT)) {
      const start = at - buffer.start;
      const isComment = prefix.length > 0 && text.subarray(start, start + prefix.length).equals(prefix);
      const status = isComment ? undefined : heap.kernel.splitRow(buffer.task);
      if (status === L.STATUS_INCOMPLETE && !isWhole) return;
      if (status !== L.STATUS_OK) buffer.set(L.SCAN_AT, buffer.nextLine(at));
      if (status === undefined) continue;
      const width = status === L.STATUS_OK ? buffer.get(L.SCAN_DETAIL) : 0;
      const cells: string[] = [];
      for (let cell = buffer.get(L.SCAN_OUT); !onlyWidths && cells.length < width; ) {
        cells.push(heap.text(cell + 4, heap.get(cell, 0)));
        cell += 4 + heap.get(cell, 0);
      }
      const rowEnd = status === L.STATUS_OK ? buffer.get(L.SCAN_RECORD_END) : buffer.lineEnd(at);
      const next = Math.min(buffer.get(L.SCAN_AT) - buffer.start, text.length);
      yield { status, cells, width, start, end: rowEnd - buffer.start, next, lines: buffer.collect(L.SCAN_LINES) || 1 };
    }
  } finally {
    buffer.free();
    program.free();
  }
}
