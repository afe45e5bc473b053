// Runs a program over a table's parts.

import { counted, type ErrorPlace, placeOf, type RpartError } from '../../errors.ts';
import { CompiledProgram } from '../../formats/scan/compiled-program.ts';
import type { Rejection, ScanListener } from '../../formats/scan/driver.ts';
import type { Layout, RowProgram } from '../../formats/scan/row-program.ts';
import { Scanner, WORTH_THREADS } from '../../formats/scan/scanner.ts';
import type { Block } from '../../kernel/blocks.ts';
import { unknownColumn } from '../../keys/columns.ts';
import { Counters } from '../../runtime/counters.ts';
import { sampleColumns } from './sample.ts';
import { scanNeeds } from './scan-needs.ts';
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
  /** Whether pruning or a limit has left rows unread. */
  #hasSkipped = false;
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

  get mayStopEarly(): boolean {
    return this.#scan.table.limit !== undefined;
  }

  notice(message: string): void {
    if (!this.#isPrePass) this.#scan.table.context.notices.notice(message);
  }

  reject(error: RpartError, reason: string): Rejection {
    const { rejects } = this.#scan.table.context;
    return this.#isPrePass && rejects.isEnabled ? DISCARDED : rejects.add(error, reason);
  }

  normalised(): void {
    this.#counters.hasNormalisedKeys = true;
  }

  uneven(place: ErrorPlace): void {
    this.#firstUneven ??= place;
    if (this.#scan.table.context.notices.isStrict)
      this.notice(`${placeOf(place)}: the row is not as wide as the header; --ragged keeps such rows as they are`);
  }

  #programFor(part: Part): CompiledProgram {
    const { table, program } = this.#scan;
    const layout = table.layoutOf(part);
    const compiled =
      this.#programs.get(layout) ?? new CompiledProgram(table.context.workspace.heap, program, layout, table.context.settings);
    this.#programs.set(layout, compiled);
    if (layout.pathFields.length > 0) compiled.setConstants(table.constantsOf(part));
    return compiled;
  }

  /** May be called many times, one after the other. */
  async *read(parts: Iterable<Part>, finaliseKeys = this.#scan.finaliseKeys): AsyncGenerator<Block> {
    const { table } = this.#scan;
    const counters = this.#counters;
    const limit = table.limit ?? Infinity;
    for (const part of parts) {
      if (this.#ordinal >= limit || (table.isPruned && (await table.isPruned(part)))) {
        this.#hasSkipped = true;
        counters.bytesRead += Number.isFinite(part.bytes) ? part.bytes : 0;
        continue;
      }
      counters.enter(this.#isPrePass ? 'surveying' : 'reading');
      const program = this.#programFor(part);
      const needs = program.layout.cellForms && scanNeeds(table, part, program, () => (this.#hasSkipped = true));
      const { chunks, origin, blanks, byteCounter, onRowBoundary, isContinuation } = await part.open(this.#isPrePass, needs);
      this.counts.blanks += blanks;
      if (!this.#isPrePass && !isContinuation) counters.filesRead++;
      for await (const block of this.#scanner.scan(chunks, origin, program, onRowBoundary)) {
        // A scan with slow expressions pauses with an empty block.
        if (block.count === 0) {
          await table.context.workspace.yieldAndCheckAbort();
          continue;
        }
        finaliseKeys?.(block, this.#ordinal);
        this.#ordinal += block.count;
        counters.bytesRead += byteCounter.collect();
        if (this.#ordinal < limit) {
          yield block;
          continue;
        }
        this.#hasSkipped = true;
        this.counts.records -= this.#ordinal - limit;
        yield { rows: block.rows, count: block.count - (this.#ordinal - limit) };
        return;
      }
      counters.bytesRead += byteCounter.collect();
    }
  }

  noteUneven(): void {
    if (!this.#firstUneven || this.counts.uneven === 0) return;
    const rows = `${counted(this.counts.uneven, 'row')} made as wide as the header`;
    this.notice(`${rows}, the first at ${placeOf(this.#firstUneven)}; --ragged keeps such rows as they are`);
  }

  /** Throws if a JSON member was asked for that no record has had. */
  async checkFields(): Promise<void> {
    const { table } = this.#scan;
    const programs = [...this.#programs.values()];
    const unseen = [...table.unproven].filter((field) => !programs.some((program) => program.hasSeen(field)));
    // A member that the rows read lack may well be in the others.
    const sampled = this.#hasSkipped && unseen.length > 0 ? await sampleColumns(table) : [];
    const unknown = unseen.find((field) => !sampled.some((name) => `${field}.`.startsWith(`${name}.`)));
    if (unknown !== undefined && this.counts.records > 0) throw unknownColumn(unknown, await sampleColumns(table));
  }

  /** Says what only the whole input can show. */
  async finish(): Promise<void> {
    const { table } = this.#scan;
    if (this.#isPrePass) return;
    await this.checkFields();
    this.noteUneven();
    if (this.counts.records > 0 || this.#hasSkipped) return;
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
