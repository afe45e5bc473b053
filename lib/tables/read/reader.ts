// Runs a program over a table's parts.

import { counted, type ErrorPlace, placeOf, type RpartError } from '../../errors.ts';
import type { Rejection, ScanListener } from '../../formats/scan/driver.ts';
import { CompiledProgram, type Layout, type RowProgram } from '../../formats/scan/row-program.ts';
import { Scanner, WORTH_THREADS } from '../../formats/scan/scanner.ts';
import type { Block } from '../../kernel/blocks.ts';
import { unknownColumn } from '../../keys/columns.ts';
import { Counters } from '../../runtime/counters.ts';
import { sampleColumns } from './sample.ts';
import type { Part } from './source.ts';
import type { Table } from './table.ts';

/** A table, and what to make of its rows. */
export interface TableScan {
  table: Table;
  program: RowProgram;
  /** Finishes the keys of a block, given how many rows came before it. */
  finaliseKeys?(block: Block, ordinal: number): void;
}

const DISCARDED: Rejection = { write() {}, end() {} };

export class Reader implements ScanListener {
  readonly counts = { records: 0, blanks: 0, comments: 0, uneven: 0 };
  readonly #scan: TableScan;
  readonly #isPrePass: boolean;
  readonly #counters: Counters;
  readonly #scanner: Scanner;
  readonly #programs = new Map<Layout, CompiledProgram>();
  #ordinal = 0;
  #firstUneven: ErrorPlace | undefined;

  /** A pre-pass is a pass before the real one. It counts nothing, and leaves notices and rejects to that. */
  constructor(scan: TableScan, isPrePass = false, bufferSize?: number, counters = scan.table.context.counters) {
    const { workspace, settings } = scan.table.context;
    this.#scan = scan;
    this.#counters = counters;
    this.#isPrePass = isPrePass;
    this.#scanner = new Scanner(workspace, this, settings.maxRecord, bufferSize);
    if (!isPrePass) counters.scans.push(this.counts);
  }

  notice(message: string): void {
    if (!this.#isPrePass) this.#scan.table.context.notices.notice(message);
  }

  reject(error: RpartError, reason: string): Rejection {
    const { rejects } = this.#scan.table.context;
    return this.#isPrePass && rejects.isEnabled ? DISCARDED : rejects.add(error, reason);
  }

  uneven(place: ErrorPlace): void {
    this.#firstUneven ??= place;
    if (this.#scan.table.context.notices.isStrict)
      this.notice(`${placeOf(place)}: the row is not as wide as the header; --ragged keeps such rows as they are`);
  }

  #programFor({ source, values }: Part): CompiledProgram {
    const { table, program } = this.#scan;
    const layout = table.layoutOf(source);
    const compiled =
      this.#programs.get(layout) ?? new CompiledProgram(table.context.workspace.heap, program, layout, table.context.settings);
    this.#programs.set(layout, compiled);
    if (layout.pathFields.length > 0) compiled.setConstants(values);
    return compiled;
  }

  /** May be called many times, one after the other. */
  async *read(parts: Iterable<Part>, finaliseKeys = this.#scan.finaliseKeys): AsyncGenerator<Block> {
    const { table } = this.#scan;
    const counters = this.#counters;
    for (const part of parts) {
      counters.enter(this.#isPrePass ? 'surveying' : 'reading');
      const { chunks, origin, blanks, byteCounter, onRowBoundary } = await part.open(this.#isPrePass);
      this.counts.blanks += blanks;
      if (!this.#isPrePass) counters.filesRead++;
      for await (const block of this.#scanner.scan(chunks, origin, this.#programFor(part), onRowBoundary)) {
        // A scan with slow expressions pauses with an empty block.
        if (block.count === 0) {
          await table.context.workspace.yieldAndCheckAbort();
          continue;
        }
        finaliseKeys?.(block, this.#ordinal);
        this.#ordinal += block.count;
        counters.bytesRead += byteCounter.collect();
        yield block;
      }
      counters.bytesRead += byteCounter.collect();
    }
  }

  noteUneven(): void {
    if (!this.#firstUneven || this.counts.uneven === 0) return;
    const rows = `${counted(this.counts.uneven, 'row')} made as wide as the header`;
    this.notice(`${rows}, the first at ${placeOf(this.#firstUneven)}; --ragged keeps such rows as they are`);
  }

  /** Says what only the whole input can show. */
  async finish(): Promise<void> {
    const { table } = this.#scan;
    const { records } = this.counts;
    if (this.#isPrePass) return;
    const programs = [...this.#programs.values()];
    const unknown = [...table.unproven].find((field) => !programs.some((program) => program.hasSeen(field)));
    if (unknown !== undefined && records > 0) throw unknownColumn(unknown, await sampleColumns(table));
    this.noteUneven();
    if (records > 0) return;
    table.context.counters.hasEmptyInput = true;
    this.notice(`${table.name} has no rows`);
  }

  free(): void {
    this.#scanner.free();
    for (const program of this.#programs.values()) program.free();
  }
}

/** One pass over a table, or over some of its parts. */
export async function* scanTable(
  scan: TableScan,
  isPrePass = false,
  parts: Iterable<Part> = scan.table.parts(),
  bufferSize?: number,
): AsyncGenerator<Block> {
  const reader = new Reader(scan, isPrePass, bufferSize);
  const { workspace, counters } = scan.table.context;
  const { totalBytes } = counters;
  if (totalBytes >= WORTH_THREADS && totalBytes < Infinity) workspace.threads.start();
  try {
    yield* reader.read(parts);
    await reader.finish();
    if (!isPrePass) counters.enter('writing');
  } finally {
    reader.free();
  }
}

/** A further pass over a table, before or after the real one. It is as silent as a pre-pass, and shows in no progress report. */
export async function* rescanTable(scan: TableScan): AsyncGenerator<Block> {
  const reader = new Reader(scan, true, undefined, new Counters(() => {}));
  try {
    yield* reader.read(scan.table.parts());
  } finally {
    reader.free();
  }
}
