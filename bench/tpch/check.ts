// Checks the output of a TPC-H job. DuckDB reads it once, for a digest of its cells and for the order and place of its rows.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { dataFiles } from '../check/files.ts';
import type { Check } from '../check/output.ts';
import { Mismatch } from '../check/rows.ts';
import { literal } from '../contenders/duckdb.ts';
import { Input } from '../data/input.ts';
import type { Tool } from '../tools.ts';
import { ALL_ROWS, type TpchJob, withTables } from './jobs.ts';
import { duckdbSource, QueryError, query } from './sql.ts';

/** A count of rows, and the sum of their hashes in decimal. It does not depend on their order. */
interface Digest {
  rows: number;
  sum: string;
}

interface FileSummary extends Digest {
  filename: string;
  key: string | null;
  unsorted: number;
  reordered: number;
}

const DIGEST = 'count(*) AS rows, coalesce(sum(row_hash), 0)::VARCHAR AS sum';

/** Five decimals hold every sum exactly, and leave out the last bits of a mean, in which tools differ. */
function rowHash({ columns, numbers = [] }: TpchJob): string {
  return `hash(${columns.map((name) => `"${name}"::${numbers.includes(name) ? 'DECIMAL(18, 5)' : 'VARCHAR'}`)})`;
}

/** The digest of a job's right result, kept beside its inputs. */
export class Answer extends Input {
  readonly #job: TpchJob;
  readonly #sql: string;
  readonly #duckdb: Tool;

  constructor(folder: string, job: TpchJob, duckdb: Tool) {
    // Jobs that only move rows share one answer, which is taken from the input's own text.
    const rows = withTables(job.sql === ALL_ROWS ? { ...job, types: {} } : job, duckdbSource);
    const sql = `SELECT ${DIGEST} FROM (SELECT ${rowHash(job)} AS row_hash FROM (${rows}))`;
    // Another version of DuckDB may hash differently.
    const name = createHash('sha1').update(`${duckdb.version} ${sql}`).digest('hex');
    super(join(folder, 'answers', `${name}.json`));
    this.#job = job;
    this.#sql = sql;
    this.#duckdb = duckdb;
  }

  override get missingTool(): string | undefined {
    return this.#duckdb.program ? undefined : this.#duckdb.name;
  }

  protected async write(draft: string): Promise<void> {
    for (const file of Object.values(this.#job.tables)) await file.create();
    const [digest] = await query<Digest>(this.#duckdb.program as string, this.#sql);
    fs.writeFileSync(draft, JSON.stringify(digest));
  }
}

function outputSource({ parquet }: TpchJob, paths: string[]): string {
  const files = `[${paths.map(literal)}], filename = true`;
  if (parquet) return `read_parquet(${files}, hive_partitioning = true)`;
  const dialect = `header = true, delim = ',', quote = '"', escape = '"', sample_size = 100`;
  return `read_csv(${files}, hive_partitioning = false, all_varchar = true, ${dialect})`;
}

/** SQL that is true for a row which belongs before the row above it in its file. */
function falls(terms: string[]): string {
  if (terms.length === 0) return 'false';
  const previous = terms.map((term) => `lag(${term}) OVER ()`);
  return `filename = lag(filename) OVER () AND (${terms}) < (${previous})`;
}

function summaryQuery(job: TpchJob, source: string, stable: boolean): string {
  const order = (job.orderBy ?? []).map((name) => (job.types[name] === 'integer' ? `${name}::BIGINT` : name));
  const fullOrder = stable && job.inputOrder?.length ? [...order, ...job.inputOrder] : [];
  const cells = `filename, ${job.partitionBy ?? 'NULL'}::VARCHAR AS key, ${rowHash(job)} AS row_hash`;
  const rows = `SELECT ${cells}, ${falls(order)} AS is_unsorted, ${falls(fullOrder)} AS is_reordered FROM ${source}`;
  const faults = 'count(*) FILTER (is_unsorted) AS unsorted, count(*) FILTER (is_reordered) AS reordered';
  return `SELECT filename, key, ${DIGEST}, ${faults} FROM (${rows}) GROUP BY ALL`;
}

/** With `stable`, rows must also keep the input's order. Looking at the order holds DuckDB to one thread. */
export function checkTpch(job: TpchJob, answer: Answer, python: string, stable: boolean): Check {
  return async (directory) => {
    const paths = [...dataFiles(directory)].map((path) => join(directory, path));
    if (paths.length === 0) throw new Mismatch('there is no data file');
    if (paths.length > 1 && !job.partitionBy) throw new Mismatch(`${paths.length} files instead of one`);
    const source = outputSource(job, paths);
    const width = `SELECT count(*) - 1 AS width FROM (DESCRIBE FROM ${source})`;
    const sql = `FROM (${summaryQuery(job, source, stable)}), (${width})`;
    const files = await query<FileSummary & { width: number }>(python, sql).catch((error: unknown) => {
      throw error instanceof QueryError ? new Mismatch(error.message.slice(0, 120)) : error;
    });

    const expected = JSON.parse(fs.readFileSync(answer.path, 'utf8')) as Digest;
    const rows = files.reduce((total, file) => total + file.rows, 0);
    if (rows !== expected.rows) throw new Mismatch(`${rows} rows instead of ${expected.rows}`);
    if (files.reduce((total, file) => total + BigInt(file.sum), 0n) !== BigInt(expected.sum))
      throw new Mismatch('some cells differ');
    for (const { filename, key, unsorted, width } of files) {
      const path = decodeURIComponent(filename.slice(directory.length));
      if (width !== job.columns.length) throw new Mismatch(`${width} columns instead of ${job.columns.length}`);
      if (job.partitionBy && !path.includes(`/${job.partitionBy}=${key}/`)) throw new Mismatch(`a row of ${key} is in ${path}`);
      if (unsorted > 0) throw new Mismatch(`rows are out of order by ${job.orderBy}`);
    }
    const flaws = {
      'input order lost': files.some(({ reordered }) => reordered > 0),
      'several files per key': new Set(files.map(({ key }) => key)).size < files.length,
    };
    return Object.entries(flaws).flatMap(([flaw, present]) => (present ? [flaw] : []));
  };
}
