// DuckDB as the benchmark's own tool, which derives inputs from TPC-H's tables and reads outputs for the checks.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { literal, readCsv } from '../contenders/duckdb.ts';
import { pythonProgram } from '../contenders/programs.ts';
import { type ColumnType, POSITION_MACROS, type Types } from './schema.ts';

const DUCKDB_TYPES: Record<ColumnType, string> = {
  text: 'VARCHAR',
  integer: 'BIGINT',
  decimal: 'DECIMAL(15, 2)',
  double: 'DOUBLE',
  date: 'DATE',
};

/** DuckDB refused a statement or the file that it names. */
export class QueryError extends Error {}

/** Gives the rows of the last statement. */
export async function query<Row>(python: string, sql: string): Promise<Row[]> {
  const args = [pythonProgram('query'), [...POSITION_MACROS, sql].join('; ')];
  const { stdout } = await promisify(execFile)(python, args, { maxBuffer: 1 << 26 });
  const { rows, error } = JSON.parse(stdout) as { rows: Row[]; error?: string };
  if (error !== undefined) throw new QueryError(error);
  return rows;
}

/** A table function that reads a CSV file, with these types, or a Parquet file. */
export function duckdbSource({ path, columns }: { path: string; columns: string[] }, types: Types): string {
  if (path.endsWith('.parquet')) return `read_parquet(${literal(path)})`;
  return readCsv(path, columns, Object.fromEntries(Object.entries(types).map(([name, type]) => [name, DUCKDB_TYPES[type]])));
}
