// Rows of text as plain objects.

import { parseExactly } from '../../formats/json/text.ts';
import type { Step } from '../../formats/scan/row-program.ts';
import { standardDialect } from '../../formats/schema.ts';
import { type Block, endOf, nextRow, valueText } from '../../kernel/blocks.ts';
import { OP_EMIT, OP_VALUE } from '../../kernel/opcodes.ts';
import { textSteps } from '../../keys/steps.ts';
import { abortError } from '../../runtime/workspace.ts';
import { openContext, type ReadContext } from '../../tables/read/context.ts';
import { openTable } from '../../tables/read/open.ts';
import { type Input, JOB_OPTIONS, type JobOptions } from '../../tables/read/options.ts';
import { scanTable, type TableScan } from '../../tables/read/reader.ts';
import type { Table } from '../../tables/read/table.ts';
import { rowProgram } from '../../tables/write/target.ts';
import { cellParser, isAllText } from './cells.ts';
import type { Fields } from './fields.ts';

/** The kernel turns every row into the texts of its cells, or where those do not say it all, into JSON. */
export function recordScan(table: Table, key: readonly Step[] = []): TableScan {
  const steps = [...key, { op: OP_VALUE }, ...textSteps(table.schema.fields, true), { op: OP_EMIT }];
  if (isAllText(table)) return { table, program: { steps: () => steps } };
  return { table, program: rowProgram({}, { ...table.schema, dialect: standardDialect('ndjson') }, key) };
}

export function* parseBlock<T>(table: Table, block: Block, make: (record: Fields, row: number) => T): Generator<T> {
  const { heap } = table.context.workspace;
  const parse = isAllText(table) ? cellParser(table.schema.fields) : table.jsonSources.length > 0 ? parseExactly : JSON.parse;
  for (let row = block.rows, end = endOf(block); row < end; row = nextRow(row))
    yield make(parse(valueText(heap, row)) as Fields, row);
}

/** Runs a job that only reads, for as long as its batches are taken. `closed` stops it even while it waits for input. */
export async function* reading<T>(
  options: JobOptions,
  inputs: readonly Input[],
  closed: AbortSignal,
  batches: (context: ReadContext) => AsyncIterable<Iterable<T>>,
): AsyncGenerator<Iterable<T>> {
  // Making the objects takes far longer than scanning, so more threads would only take memory.
  const context = await openContext(
    { name: 'readRecords', options: JOB_OPTIONS },
    { threads: 1, memory: '1MB', ...options },
    inputs,
  );
  let succeeded = false;
  closed.addEventListener('abort', () => context.workspace.stop(abortError(closed)));
  try {
    closed.throwIfAborted();
    yield* batches(context);
    context.counters.enter('done');
    succeeded = true;
  } finally {
    await context.workspace.close(succeeded);
  }
}

export function recordsOf<T>(inputs: readonly Input[], options: JobOptions, closed: AbortSignal): AsyncGenerator<Iterable<T>> {
  return reading(options, inputs, closed, async function* (context) {
    const table = await openTable(context, inputs);
    for await (const block of scanTable(recordScan(table))) yield parseBlock(table, block, (record) => record as T);
  });
}
