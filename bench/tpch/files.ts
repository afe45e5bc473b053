// TPC-H's tables at one scale: as tpchgen-cli writes them, shuffled, compressed and as Parquet.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { literal } from '../contenders/duckdb.ts';
import { Input } from '../data/input.ts';
import type { Tool, Tools } from '../tools.ts';
import { LINEITEM, LINEITEM_TYPES, ORDERS, position, type RowOrder } from './schema.ts';
import { duckdbSource, query } from './sql.ts';

/** The rows on the left of the join whose left side is small. */
export const FEW_ORDERS = 1000;

interface Recipe {
  columns: string[];
  /** What the file is made with, and the file that it is made from. */
  tool: Tool;
  from?: TpchFile;
  write(draft: string): Promise<unknown>;
}

export class TpchFile extends Input {
  readonly columns: string[];
  readonly #recipe: Recipe;

  constructor(path: string, recipe: Recipe) {
    super(path);
    this.columns = recipe.columns;
    this.#recipe = recipe;
  }

  override get missingTool(): string | undefined {
    if (this.exists) return undefined;
    const { tool, from } = this.#recipe;
    return tool.program ? from?.missingTool : tool.name;
  }

  protected async write(draft: string): Promise<void> {
    await this.#recipe.from?.create();
    await this.#recipe.write(draft);
  }
}

async function printTo(path: string, { name, program }: Tool, args: string[]): Promise<void> {
  const file = fs.openSync(path, 'w');
  try {
    const [status] = await once(spawn(program as string, args, { stdio: ['ignore', file, 'inherit'] }), 'exit');
    if (status !== 0) throw new Error(`${name} could not write ${path}`);
  } finally {
    fs.closeSync(file);
  }
}

/** Passes each line through whole, as the one cell of a row, so that it keeps its bytes. No cell has a tab or a line break. */
function copyLines(from: TpchFile, select: (lines: string) => string, draft: string): string {
  const bare = `quote = '', escape = '', delim = '\t'`;
  const lines = `read_csv(${literal(from.path)}, auto_detect = false, header = true, ${bare}, columns = {'line': 'VARCHAR'})`;
  const rows = `SELECT line AS "${from.columns.join(',')}" FROM (${select(lines)})`;
  return `COPY (${rows}) TO ${literal(draft)} (FORMAT csv, QUOTE '', ESCAPE '', DELIMITER '\t')`;
}

const cellOfLine = (index: number): string => `split_part(line, ',', ${index + 1})`;
const ordersPosition = (order: RowOrder): string => position(order, cellOfLine(0), '0');
const lineitemPosition = (order: RowOrder): string =>
  position(order, cellOfLine(0), cellOfLine(LINEITEM.indexOf('l_linenumber')));

export type TpchFiles = ReturnType<typeof tpchFiles>;

export function tpchFiles(parent: string, scale: number, order: RowOrder, tools: Tools) {
  const folder = join(parent, `tpch-${scale}`);
  const python = tools.duckdb.program as string;

  const generated = (table: string, columns: string[]): TpchFile => {
    const args = ['csv', '--scale-factor', String(scale), '--tables', table, '--stdout'];
    const write = (draft: string) => printTo(draft, tools.tpchgen, args);
    return new TpchFile(join(folder, `${table}.csv`), { columns, tool: tools.tpchgen, write });
  };
  const derived = (name: string, from: TpchFile, tool: Tool, write: Recipe['write']): TpchFile =>
    new TpchFile(join(folder, order === 'shuffled' ? `shuffled-${name}` : name), { columns: from.columns, tool, from, write });
  const selected = (name: string, from: TpchFile, select: (lines: string) => string): TpchFile =>
    derived(name, from, tools.duckdb, (draft) => query(python, copyLines(from, select, draft)));
  const table = (name: string, columns: string[], rowPosition: string): TpchFile => {
    const file = generated(name, columns);
    return order === 'generated' ? file : selected(`${name}.csv`, file, (lines) => `FROM ${lines} ORDER BY ${rowPosition}`);
  };

  const lineitem = table('lineitem', LINEITEM, lineitemPosition(order));
  const orders = table('orders', ORDERS, ordersPosition(order));
  const compressed = (name: string, tool: Tool): TpchFile =>
    derived(name, lineitem, tool, (draft) => printTo(draft, tool, ['-cf', lineitem.path]));
  // The sample is spread over the whole table, so that no contender can stop early or skip by the range of its keys.
  const sample = (lines: string): string =>
    `FROM (FROM ${lines} ORDER BY ${ordersPosition('shuffled')} LIMIT ${FEW_ORDERS}) ORDER BY ${ordersPosition(order)}`;

  return {
    folder,
    order,
    lineitem,
    orders,
    fewOrders: selected('few-orders.csv', orders, sample),
    gzip: compressed('lineitem.csv.gz', tools.gzip),
    zstd: compressed('lineitem.csv.zst', tools.zstd),
    parquet: derived('lineitem.parquet', lineitem, tools.duckdb, (draft) =>
      query(python, `COPY (FROM ${duckdbSource(lineitem, LINEITEM_TYPES)}) TO ${literal(draft)} (FORMAT parquet)`),
    ),
  };
}
