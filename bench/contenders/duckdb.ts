// DuckDB, from npm and from pip. It is spared detection and conversion: it is told the columns, and reads as text all
// that it need not add up. It may also reorder rows.
import { EVENT_COLUMNS, USER_COLUMNS } from '../data/events.ts';
import type { Job } from '../job.ts';
import { type Command, OUT, TMP } from '../measure.ts';
import { type Peer, pipVersion, RESULT, THREADS, UNSUPPORTED } from './contender.ts';
import { nodeProgram, npmVersion, pythonProgram } from './programs.ts';

const SETTINGS = [
  `threads = ${THREADS}`,
  'preserve_insertion_order = false',
  `temp_directory = '${TMP}'`,
  // By default it keeps 100 open, and starts another file each time it comes back to a key.
  'partitioned_write_max_open_files = 10000',
];

export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export function readCsv(path: string, columns: string[], types: Record<string, string> = {}): string {
  const schema = columns.map((name) => `'${name}': '${types[name] ?? 'VARCHAR'}'`).join(', ');
  return `read_csv(${literal(path)}, auto_detect = false, header = true, columns = {${schema}})`;
}

function partitionCsv(path: string, by: string): string {
  return `COPY (FROM ${readCsv(path, EVENT_COLUMNS)}) TO '${OUT}' (FORMAT csv, PARTITION_BY ("${by}"), WRITE_PARTITION_COLUMNS)`;
}

/** Each line passes through whole, as the one cell of a CSV row with no quoting. */
function partitionNdjson(path: string, by: string): string {
  const lines = `SELECT json, json->>'${by}' AS "${by}" FROM read_ndjson_objects(${literal(path)})`;
  const bare = `FORMAT csv, HEADER false, QUOTE '', ESCAPE '', DELIMITER '\t', FILE_EXTENSION 'ndjson'`;
  return `COPY (${lines}) TO '${OUT}' (${bare}, PARTITION_BY ("${by}"))`;
}

function statementFor(job: Job): string | undefined {
  const { path, name } = job.input;
  const save = (query: string): string => `COPY (${query}) TO '${OUT}/${RESULT}'`;
  switch (job.kind) {
    case 'partition':
      return name === 'e.ndjson' ? partitionNdjson(path, job.by) : partitionCsv(path, job.by);
    case 'sort':
      return save(`FROM ${readCsv(path, EVENT_COLUMNS)} ORDER BY "${job.by}"`);
    case 'aggregate': {
      const source = readCsv(path, EVENT_COLUMNS, { amount: 'DECIMAL(9, 2)' });
      return save(`SELECT "${job.by}", count(*) AS count, sum(amount) AS amount_sum FROM ${source} GROUP BY 1 ORDER BY 1`);
    }
    case 'join':
      return save(`FROM ${readCsv(path, EVENT_COLUMNS)} l JOIN ${readCsv(job.right.path, USER_COLUMNS)} r USING ("${job.by}")`);
    default:
      return undefined;
  }
}

export function duckdbCommand(runner: string[], statement: string): Command {
  return { argv: [...runner, [...SETTINGS.map((setting) => `SET ${setting}`), statement].join('; ')] };
}

function duckdb(name: string, version: string | undefined, runner: string[]): Peer {
  const command: Peer['command'] = (job) => {
    const statement = statementFor(job);
    return statement ? duckdbCommand(runner, statement) : UNSUPPORTED;
  };
  return { name, version, command };
}

export function duckdbFromNpm(): Peer {
  return duckdb('DuckDB (npm)', npmVersion('@duckdb/node-api'), [process.execPath, nodeProgram('duckdb')]);
}

export function duckdbFromPip(python: string): Peer {
  return duckdb('DuckDB (pip)', pipVersion(python, 'duckdb'), [python, pythonProgram('duckdb')]);
}
