// Rows of text as plain objects.
import { type Block, endOf, valueText } from '../../blocks.ts';
import { parseExactly } from '../../formats/json-text.ts';
import type { Step } from '../../formats/plan.ts';
import { standardDialect } from '../../formats/shape.ts';
import * as L from '../../kernel/layout.ts';
import { textSteps } from '../../keys/steps.ts';
import { abortError } from '../../workspace.ts';
import { openTable } from '../input/open.ts';
import type { Side } from '../input/reader.ts';
import { readSide } from '../input/reader.ts';
import type { Table } from '../input/table.ts';
import { type Job, startJob } from '../job.ts';
import type { Input, JobOptions } from '../options.ts';
import { rowPlan } from '../output/target.ts';
import { cellParser, isAllText } from './cells.ts';

/** A CSV row has a string for each column; a JSON record has whatever it has. */
// biome-ignore lint/suspicious/noExplicitAny: as with JSON.parse, the caller knows the fields
export type Fields = Record<string, any>;

/** The kernel turns every row into the texts of its cells, or where those do not say it all, into JSON. */
export function recordSide(table: Table, key: readonly Step[] = []): Side {
  const steps = [...key, { op: L.OP_VALUE }, ...textSteps(table.shape.fields, true), { op: L.OP_EMIT }];
  if (isAllText(table)) return { table, plan: { steps: () => steps } };
  return { table, plan: rowPlan({ options: {} }, { ...table.shape, dialect: standardDialect('ndjson') }, key) };
}

export function* parseBlock<T>(table: Table, block: Block, make: (record: Fields, row: number) => T): Generator<T> {
  const { heap } = table.job;
  const parse = isAllText(table) ? cellParser(table.shape.fields) : table.jsonSources.length > 0 ? parseExactly : JSON.parse;
  for (let row = block.rows, end = endOf(block); row < end; row += L.ROW_BYTES)
    yield make(parse(valueText(heap, row)) as Fields, row);
}

/** Runs a job that only reads, for as long as its batches are taken. `closed` stops it even while it waits for input. */
export async function* reading<T>(
  options: JobOptions,
  inputs: readonly Input[],
  closed: AbortSignal,
  batches: (job: Job) => AsyncIterable<Iterable<T>>,
): AsyncGenerator<Iterable<T>> {
  // Making the objects takes far longer than scanning, so more threads would only take memory.
  const job = await startJob({ threads: 1, memory: '1MB', ...options }, inputs);
  let succeeded = false;
  closed.addEventListener('abort', () => job.stop(abortError(closed)));
  try {
    closed.throwIfAborted();
    yield* batches(job);
    job.enter('done');
    succeeded = true;
  } finally {
    await job.close(succeeded);
  }
}

export function recordsOf<T>(inputs: readonly Input[], options: JobOptions, closed: AbortSignal): AsyncGenerator<Iterable<T>> {
  return reading(options, inputs, closed, async function* (job) {
    const table = await openTable(job, inputs);
    for await (const block of readSide(recordSide(table))) yield parseBlock(table, block, (record) => record as T);
  });
}
