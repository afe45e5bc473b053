// How each contender is given a TPC-H job. A peer is told the columns, may use all the memory, and may lose the input's order.
import { join } from 'node:path';
import { RESULT, THREADS } from '../contenders/contender.ts';
import { duckdbCommand, literal } from '../contenders/duckdb.ts';
import { nodeProgram, pythonProgram } from '../contenders/programs.ts';
import { RPART } from '../contenders/rpart.ts';
import { type Command, OUT, STATS } from '../measure.ts';
import type { TpchFile } from './files.ts';
import { type TpchJob, withTables } from './jobs.ts';
import type { ColumnType, Types } from './schema.ts';
import { duckdbSource } from './sql.ts';

const RESULT_PATH = join(OUT, RESULT);

const CLICKHOUSE_TYPES: Record<ColumnType, string> = {
  text: 'String',
  integer: 'Int64',
  decimal: 'Decimal(15, 2)',
  double: 'Float64',
  date: 'Date',
};

const CLICKHOUSE_SETTINGS = [
  `max_threads = ${THREADS}`,
  `max_parsing_threads = ${THREADS}`,
  'max_bytes_ratio_before_external_sort = 0',
  'max_bytes_ratio_before_external_group_by = 0',
];

const orderClause = ({ orderBy }: TpchJob): string => (orderBy ? ` ORDER BY ${orderBy}` : '');

export function rpartCommand(job: TpchJob, inputs = Object.values(job.tables)): Command {
  const output = job.partitionBy ? ['-o', OUT] : [];
  const args = [...job.command, ...inputs.map(({ path }) => path), ...output, '--threads', String(THREADS), '--stats', STATS];
  return { argv: [process.execPath, RPART, ...args], stdout: job.partitionBy ? undefined : RESULT };
}

function duckdbStatement(job: TpchJob): string {
  const rows = `COPY (${withTables(job, duckdbSource)}${orderClause(job)})`;
  if (!job.partitionBy) return `${rows} TO '${RESULT_PATH}'`;
  // Like rpart, it leaves the key out of Parquet files and in CSV files.
  const format = job.parquet ? 'FORMAT parquet' : 'FORMAT csv, WRITE_PARTITION_COLUMNS';
  return `${rows} TO '${OUT}' (${format}, PARTITION_BY ("${job.partitionBy}"))`;
}

function clickhouseSource({ path, columns }: TpchFile, types: Types): string {
  const schema = columns.map((name) => `${name} ${CLICKHOUSE_TYPES[types[name] ?? 'text']}`);
  return `file(${literal(path)}, CSVWithNames, '${schema}')`;
}

function clickhouseStatement(job: TpchJob): string {
  const target = job.partitionBy
    ? `file('${OUT}/${job.partitionBy}={_partition_id}/part.csv', CSVWithNames) PARTITION BY ${job.partitionBy}`
    : `file('${RESULT_PATH}', CSVWithNames)`;
  const rows = withTables(job, clickhouseSource) + orderClause(job);
  return `INSERT INTO FUNCTION ${target} ${rows} SETTINGS ${CLICKHOUSE_SETTINGS.join(', ')}`;
}

function polarsJob({ id, tables, types, orderBy, partitionBy }: TpchJob): string {
  return JSON.stringify({ id, tables, types, partitionBy, ordered: orderBy !== undefined, out: partitionBy ? OUT : RESULT_PATH });
}

/** By the peers' names in `findPeers`. */
export const PEER_COMMANDS = {
  duckdb: (job) => duckdbCommand([process.execPath, nodeProgram('duckdb')], duckdbStatement(job)),
  newestDuckdb: (job, python) => duckdbCommand([python, pythonProgram('duckdb')], duckdbStatement(job)),
  polars: (job, python) => ({
    argv: [python, pythonProgram('polars_tpch'), polarsJob(job)],
    env: { POLARS_MAX_THREADS: String(THREADS) },
  }),
  clickhouse: (job, python) => ({ argv: [python, pythonProgram('clickhouse'), clickhouseStatement(job)] }),
} satisfies Record<string, (job: TpchJob, python: string) => Command>;

export type TpchPeer = keyof typeof PEER_COMMANDS;
