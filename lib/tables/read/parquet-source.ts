// Parquet files as inputs. Their rows reach the scanner as CSV, with only the columns and row groups that a scan needs.
import fs from 'node:fs';
import type { ForeignFile } from '../../dataset/foreign.ts';
import { RpartError, usage } from '../../errors.ts';
import { type Chunks, Lookahead, openToRead } from '../../formats/chunks.ts';
import type { ParquetFile } from '../../formats/parquet/read/index.ts';
import type { ParquetColumn, RowTextOptions } from '../../formats/parquet/types.ts';
import { type Schema, schemaOf, standardDialect, storedColumns } from '../../formats/schema.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, MB } from '../../sizes.ts';
import type { ReadContext } from './context.ts';
import { type Body, ByteCounter, type Part, type ScanNeeds, type TableSource } from './source.ts';

/** Where a Parquet file is to be had. */
export interface ParquetOrigin {
  name: string;
  source: TableSource;
  /** Returns a descriptor, which the caller closes. */
  open(): number;
  /** Throws unless the file has the columns that its table expects. */
  checkColumns(columns: readonly ParquetColumn[]): void;
}

/** The decoders get a quarter of a job's memory, within these limits. */
const LEAST_MEMORY = 12 * MB;
const MOST_MEMORY = 64 * MB;

const budgets = new WeakMap<Workspace, { memory: number; readers: number }>();

/** Sets the decoders' memory aside, once for a job. Call it before the job shares out the rest. */
export function reserveForParquet(workspace: Workspace): { memory: number; readers: number } {
  const budget = budgets.get(workspace) ?? {
    memory: Math.max(workspace.setAside(clamp(workspace.memory / 4, LEAST_MEMORY, MOST_MEMORY)), LEAST_MEMORY),
    readers: 0,
  };
  budgets.set(workspace, budget);
  return budget;
}

async function openParquet(
  workspace: Workspace,
  origin: Pick<ParquetOrigin, 'name' | 'open'>,
): Promise<[ParquetFile, () => void]> {
  const { ParquetFile } = await import('../../formats/parquet/read/index.ts');
  const fd = origin.open();
  const close = workspace.defer(() => fs.closeSync(fd));
  try {
    return [new ParquetFile(fd, origin.name), close];
  } catch (error) {
    close();
    throw error;
  }
}

/** Takes something from a file's footer. */
export async function fromFooter<T>(
  workspace: Workspace,
  path: string,
  name: string,
  take: (file: ParquetFile) => T,
): Promise<T> {
  const [file, close] = await openParquet(workspace, { name, open: () => openToRead(path) });
  try {
    return take(file);
  } finally {
    close();
  }
}

async function* textOf({ workspace, settings }: ReadContext, origin: ParquetOrigin, options: Partial<RowTextOptions>): Chunks {
  const budget = reserveForParquet(workspace);
  const [file, close] = await openParquet(workspace, origin);
  // Files that are read at the same time get less and less, so that their sum stays near the budget.
  const memory = budget.memory / (++budget.readers) ** 2;
  try {
    origin.checkColumns(file.columns);
    const members = origin.source.members?.filter(({ column }) => column < file.columns.length);
    yield* file.text(workspace, { ...options, members, memory, maxRecord: settings.maxRecord });
  } finally {
    budget.readers--;
    close();
  }
}

/** How a part that is a Parquet file is read. Its lines are its rows, counted from 1. */
export function parquetReading(context: ReadContext, origin: ParquetOrigin): Pick<Part, 'open' | 'peek'> {
  return {
    async open(_, needs?: ScanNeeds): Promise<Body> {
      const byteCounter = new ByteCounter();
      const chunks = textOf(context, origin, { ...needs, onProgress: (bytes) => byteCounter.add(bytes) });
      return { chunks, origin: { name: origin.name, line: 1 }, blanks: 0, byteCounter };
    },
    peek(size) {
      const chunks = new Lookahead(textOf(context, origin, {}));
      return chunks.peek(size).finally(() => chunks.close());
    },
  };
}

export function isSameColumns(a: readonly ParquetColumn[], b: readonly ParquetColumn[]): boolean {
  return a.length === b.length && a.every(({ name, type }, index) => name === b[index]?.name && type === b[index].type);
}

function schemaOfColumns(columns: readonly ParquetColumn[]): Schema {
  const names = columns.map(({ name }) => name);
  const schema = schemaOf(standardDialect('parquet'), names);
  return { ...schema, types: new Map(columns.map(({ type }, index) => [schema.fields[index] as string, type])) };
}

/** Opens Parquet files. Those of a directory mostly have one schema, which they then share. */
export class ParquetOpener {
  readonly #context: ReadContext;
  #last: Schema | undefined;

  constructor(context: ReadContext) {
    this.#context = context;
  }

  /** `copy` is where the bytes lie, if not at the file's own path. */
  async file({ path: name, size, columns: pathColumns, values }: ForeignFile, copy = name): Promise<TableSource> {
    const context = this.#context;
    const { skip, skipLast } = context.settings;
    if (skip || skipLast) throw usage(`${skip ? '--skip' : '--skip-last'} is for the lines of text, and ${name} is Parquet`);
    reserveForParquet(context.workspace);
    const columns = await fromFooter(context.workspace, copy, name, (file) => file.columns);
    const schema = this.#last && isSameColumns(storedColumns(this.#last), columns) ? this.#last : schemaOfColumns(columns);
    const checkColumns = (found: readonly ParquetColumn[]): void => {
      if (isSameColumns(found, storedColumns(schema))) return;
      throw new RpartError('DATASET_CHANGED', `${name} changed while it was being read; run this again`, { file: name });
    };
    const source: TableSource = { name, schema, pathColumns, bytes: size, parts: () => [part] };
    const reading = parquetReading(context, { name, source, open: () => openToRead(copy), checkColumns });
    const part: Part = { source, values, bytes: size, ...reading };
    this.#last = schema;
    return source;
  }
}
