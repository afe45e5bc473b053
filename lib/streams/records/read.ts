// Rows of text as plain objects.

import { parseExactly } from '../../formats/json/text.ts';
import type { Step } from '../../formats/scan/row-program.ts';
import { standardDialect } from '../../formats/schema.ts';
import { type Job, startJob } from '../../jobs/job.ts';
import type { Input, JobOptions } from '../../jobs/options.ts';
import { type Block, endOf, nextRow, valueText } from '../../kernel/blocks.ts';
import { OP_EMIT, OP_VALUE } from '../../kernel/opcodes.ts';
import { textSteps } from '../../keys/steps.ts';
import { abortError } from '../../runtime/workspace.ts';
import { openTable } from '../../tables/read/open.ts';
import type { TableScan } from '../../tables/read/reader.ts';
import { scanTable } from '../../tables/read/reader.ts';
import type { Table } from '../../tables/read/table.ts';
import { rowProgram } from '../../tables/write/target.ts';
import { cellParser, isAllText } from './cells.ts';

/** A CSV row has a string for each column; a JSON record has whatever it has. */
// biome-ignore lint/suspicious/noExplicitAny: as with JSON.parse, the caller knows the fields
export type Fields = Record<string, any>;

/** The kernel turns every row into the texts of its cells, or where those do not say it all, into JSON. */
export function recordScan(table: Table, key: readonly Step[] = []): TableScan {
  const steps = [...key, { op: OP_VALUE }, ...textSteps(table.schema.fields, true), { op: OP_EMIT }];
  if (isAllText(table)) return { table, program: { steps: () => steps } };
  return { table, program: rowProgram({ options: {} }, { ...table.schema, dialect: standardDialect('ndjson') }, key) };
}

export function* parseBlock<T>(table: Table, block: Block, make: (record: Fields, row: number) => T): Generator<T> {
  const { heap } = table.job;
  const parse = isAllText(table) ? cellParser(table.schema.fields) : table.jsonSources.length > 0 ? parseExactly : JSON.parse;
  for (let row = block.rows, end = endOf(block); row < end; row = nextRow(row))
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
    for await (const block of scanTable(recordScan(table))) yield parseBlock(table, block, (record) => record as T);
  });
}
