// Tables as plain objects, and as the rows of text that those are made of.
import { parseExactly } from '../../formats/json/text.ts';
import { emitCanonicalRow } from '../../formats/scan/rewrite.ts';
import type { RowProgram, Step } from '../../formats/scan/row-program.ts';
import { hasKinds, schemaOf, standardDialect } from '../../formats/schema.ts';
import type { Block } from '../../kernel/blocks.ts';
import { checkOptionNames } from '../../runtime/options.ts';
import { POOL } from '../../runtime/runtime.ts';
import { abortError } from '../../runtime/workspace.ts';
import { openContext, type ReadContext } from '../../tables/read/context.ts';
import { openTable } from '../../tables/read/open.ts';
import { type Input, JOB_OPTIONS, type JobOptions } from '../../tables/read/options.ts';
import { scanTable, type TableScan } from '../../tables/read/reader.ts';
import type { Table } from '../../tables/read/table.ts';
import { findProjection, project } from '../../tables/write/projection.ts';
import { rowProgram } from '../../tables/write/target.ts';
import type { Surroundings } from '../node/operator.ts';
import type { ChunkBatch } from '../node/pump.ts';
import { newPool } from '../pool.ts';
import { CellDecoder } from '../rows/heap-decoder.ts';
import { Lines } from '../rows/lines.ts';
import { type Shape, tableShape } from '../rows/shape.ts';
import type { Fields } from './fields.ts';

function computesTokens({ expressions }: Table): boolean {
  return expressions?.columns.some(({ kind }) => kind === 'number' || kind === 'boolean') ?? false;
}

/** Whether each record has a string for every column, and nothing else. */
function isAllText(table: Table): boolean {
  if (computesTokens(table)) return false;
  return table.filled.every((source) => {
    const { dialect, fields, pathFields, expressions } = table.layoutOf({ source });
    const own = new Set([...fields, ...pathFields, ...(expressions?.outputs ?? [])]);
    return !hasKinds(dialect) && !dialect.ragged && table.schema.fields.every((field) => own.has(field));
  });
}

/** A scan that gives each row of a table as a line, and what makes objects of those. */
export class RecordScan {
  readonly scan: TableScan;
  readonly #shape: Shape;
  readonly #decoder: CellDecoder;

  private constructor(table: Table, program: RowProgram, shape: Shape) {
    this.scan = { table, program };
    this.#shape = shape;
    this.#decoder = new CellDecoder(table.context.workspace.heap);
  }

  /** The lines are canonical CSV where cells of text say it all, and else JSON. `key` makes the rows' keys. */
  static async open(table: Table, key: readonly Step[] = []): Promise<RecordScan> {
    const schema = project({ ...table.schema, dialect: standardDialect('ndjson') }, await findProjection(table));
    if (!isAllText(table) || schema.fields.length === 0) {
      const parse =
        computesTokens(table) || table.filled.some(({ schema }) => hasKinds(schema.dialect)) ? parseExactly : JSON.parse;
      return new RecordScan(table, rowProgram({}, schema, key), { syntax: 'json', parse });
    }
    const shape = tableShape(schema.fields);
    const target = schemaOf(standardDialect('csv'), [...shape.fields]);
    const steps: RowProgram['steps'] = (layout) => [...key, ...emitCanonicalRow(layout, target)];
    return new RecordScan(table, { target: target.dialect, isCanonical: true, steps }, shape);
  }

  linesOf(block: Block): Lines {
    return new Lines(this.scan.table.context.workspace.pool, block, this.#shape);
  }

  recordsOf(lines: Lines, { outlet }: Surroundings): Generator<Fields> {
    return lines.records(this.#decoder, () => outlet.demand.keepsText);
  }
}

/** What reads, and with which options. */
export interface ReadRequest {
  name: string;
  inputs: readonly Input[];
  options: JobOptions;
}

/** Refuses at once what is wrong with the names of the options. Their values are checked when reading starts. */
export function checkReadOptions(options: JobOptions, name: string): void {
  checkOptionNames(options, Object.keys(JOB_OPTIONS), name);
}

/** Runs a job that only reads, for as long as its chunks are taken. `closed` stops it even while it waits for input. */
export async function* reading<T>(
  { name, inputs, options }: ReadRequest,
  closed: AbortSignal,
  work: (context: ReadContext) => AsyncIterable<ChunkBatch<T>>,
): AsyncGenerator<ChunkBatch<T>> {
  const settings = { memory: '1MB', ...options, [POOL]: newPool(options.threads) };
  const context = await openContext({ name, options: JOB_OPTIONS }, settings, inputs);
  const { workspace } = context;
  let succeeded = false;
  closed.addEventListener('abort', () => {
    workspace.stop(abortError(closed));
    void workspace.close(false);
  });
  try {
    closed.throwIfAborted();
    yield* work(context);
    context.counters.enter('done');
    succeeded = true;
  } finally {
    await workspace.close(succeeded);
  }
}

export function recordsOf<T>(request: ReadRequest, surroundings: Surroundings): AsyncGenerator<ChunkBatch<T>> {
  return reading(request, surroundings.closed, async function* (context) {
    const records = await RecordScan.open(await openTable(context, request.inputs, true));
    for await (const block of scanTable(records.scan)) {
      const lines = records.linesOf(block);
      yield Object.assign(records.recordsOf(lines, surroundings) as Iterable<T>, { rows: { lines } });
    }
  });
}
