// Runs a plan over a table's parts.
import type { Block } from '../../blocks.ts';
import { counted, type ErrorPlace, placeOf, type RpartError } from '../../errors.ts';
import type { Rejection, Witness } from '../../formats/attendant.ts';
import { CompiledPlan, type Layout, type Plan } from '../../formats/plan.ts';
import { Scanner, WORTH_THREADS } from '../../formats/scanner.ts';
import { unknownColumn } from '../../keys/columns.ts';
import type { Part } from './source.ts';
import type { Table } from './table.ts';
import { topMembers } from './top.ts';

/** A table, and what to make of its rows. */
export interface Side {
  table: Table;
  plan: Plan;
  /** Finishes the keys of a block, given how many rows came before it. */
  stamp?(block: Block, ordinal: number): void;
}

const UNHEARD: Rejection = { write() {}, end() {} };

export class Reader implements Witness {
  readonly counts = { records: 0, blanks: 0, comments: 0, uneven: 0 };
  readonly #side: Side;
  readonly #isSurvey: boolean;
  readonly #scanner: Scanner;
  readonly #plans = new Map<Layout, CompiledPlan>();
  #ordinal = 0;
  #firstUneven: ErrorPlace | undefined;

  /** A survey is a pass before the real one. It counts nothing, and leaves notices and rejects to that. */
  constructor(side: Side, isSurvey = false, slotSize?: number) {
    const { job } = side.table;
    this.#side = side;
    this.#isSurvey = isSurvey;
    this.#scanner = new Scanner(job, this, job.settings.maxRecord, slotSize);
    if (!isSurvey) job.counts.push(this.counts);
  }

  notice(message: string): void {
    if (!this.#isSurvey) this.#side.table.job.notice(message);
  }

  reject(error: RpartError, reason: string): Rejection {
    const { job } = this.#side.table;
    return this.#isSurvey && job.options.rejects !== undefined ? UNHEARD : job.reject(error, reason);
  }

  uneven(place: ErrorPlace): void {
    this.#firstUneven ??= place;
    if (this.#side.table.job.options.strict)
      this.notice(`${placeOf(place)}: the row is not as wide as the header; --ragged keeps such rows as they are`);
  }

  #planFor({ source, values }: Part): CompiledPlan {
    const { table, plan } = this.#side;
    const layout = table.layoutOf(source);
    const compiled = this.#plans.get(layout) ?? new CompiledPlan(table.job.heap, plan, layout, table.job.settings);
    this.#plans.set(layout, compiled);
    if (layout.pathFields.length > 0) compiled.setConstants(values);
    return compiled;
  }

  /** May be called many times, one after the other. */
  async *read(parts: Iterable<Part>, stamp = this.#side.stamp): AsyncGenerator<Block> {
    const { table } = this.#side;
    const { tally } = table.job;
    for (const part of parts) {
      table.job.enter(this.#isSurvey ? 'surveying' : 'reading');
      const { chunks, origin, blanks, meter, onSettled } = await part.open(this.#isSurvey);
      this.counts.blanks += blanks;
      if (!this.#isSurvey) tally.filesRead++;
      for await (const block of this.#scanner.scan(chunks, origin, this.#planFor(part), onSettled)) {
        stamp?.(block, this.#ordinal);
        this.#ordinal += block.count;
        tally.bytesRead += meter.collect();
        yield block;
      }
      tally.bytesRead += meter.collect();
    }
  }

  noteUneven(): void {
    if (!this.#firstUneven || this.counts.uneven === 0) return;
    const rows = `${counted(this.counts.uneven, 'row')} made as wide as the header`;
    this.notice(`${rows}, the first at ${placeOf(this.#firstUneven)}; --ragged keeps such rows as they are`);
  }

  /** Says what only the whole input can show. */
  async finish(): Promise<void> {
    const { table } = this.#side;
    const { records } = this.counts;
    if (this.#isSurvey) return;
    const plans = [...this.#plans.values()];
    const unknown = [...table.unproven].find((field) => !plans.some((plan) => plan.hasSeen(field)));
    if (unknown !== undefined && records > 0) throw unknownColumn(unknown, await topMembers(table));
    this.noteUneven();
    if (records > 0) return;
    table.job.hasEmptyInput = true;
    this.notice(`${table.name} has no rows`);
  }

  free(): void {
    this.#scanner.free();
    for (const plan of this.#plans.values()) plan.free();
  }
}

/** One pass over a side, or over some of its parts. */
export async function* readSide(
  side: Side,
  isSurvey = false,
  parts: Iterable<Part> = side.table.parts(),
  slotSize?: number,
): AsyncGenerator<Block> {
  const reader = new Reader(side, isSurvey, slotSize);
  const { totalBytes, threads } = side.table.job;
  if (totalBytes >= WORTH_THREADS && totalBytes < Infinity) threads.start();
  try {
    yield* reader.read(parts);
    await reader.finish();
    if (!isSurvey) side.table.job.enter('writing');
  } finally {
    reader.free();
  }
}
