// Parquet between rpart and pyarrow, DuckDB, Polars and pandas.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { exactRecords, STYLES } from '../parquet/support.js';
import { scratch } from '../support/command.js';
import { sorted } from './support.js';

const READERS = ['pyarrow', 'duckdb', 'polars', 'pandas'];
const WRITERS = [...STYLES, 'duckdb', 'duckdb-v2', 'polars', 'pandas'];

function askTools(folder, questions) {
  folder.write({ 'questions.json': JSON.stringify(questions) });
  const script = fileURLToPath(new URL('parquet_tools.py', import.meta.url));
  const { status, stderr } = spawnSync('python', [script], { cwd: folder.cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`parquet_tools.py failed:\n${stderr.slice(-4000)}`);
  return JSON.parse(folder.read('answers.json'));
}

const forEach = (names, question) => Object.fromEntries(names.map((name) => [name, question(name)]));

/** Python spells a float with a double's digits. */
const withFloatsRounded = (rows) => rows.map((row) => ({ ...row, float: row.float && Math.fround(row.float) }));

t.test('what the tools write is read, and written again with the same types and values', async (t) => {
  const folder = scratch(t);
  const written = askTools(
    folder,
    forEach(WRITERS, (tool) => ['writes', tool, `${tool}.parquet`, 5000]),
  );
  for (const tool of WRITERS) {
    const { stdout, stderr } = folder.rpart(`cat ${tool}.parquet --to ndjson --strict`);
    t.strictSame(withFloatsRounded(exactRecords(stdout)), withFloatsRounded(written[tool].rows), `${tool}: ${stderr}`);
    folder.rpart(`cat ${tool}.parquet -o again-${tool}.parquet`);
  }
  const again = askTools(
    folder,
    forEach(WRITERS, (tool) => ['reads', 'pyarrow', `again-${tool}.parquet`]),
  );
  for (const tool of WRITERS) t.strictSame(again[tool].rows, written[tool].rows, `${tool}, written again`);
  t.strictSame(again.snappy.types, written.snappy.types);

  const others = askTools(folder, {
    ...forEach(['duckdb', 'polars'], (tool) => ['reads', tool, 'again-polars.parquet']),
    statistics: ['statistics', 'again-snappy.parquet'],
    original: ['statistics', 'snappy.parquet'],
  });
  for (const tool of ['duckdb', 'polars']) t.strictSame(others[tool].rows, written.polars.rows, `${tool} reads every type`);
  const withoutDictionary = (columns) => Object.values(columns).map(([, ...rest]) => rest);
  t.strictSame(withoutDictionary(others.statistics), withoutDictionary(others.original), "the statistics are pyarrow's own");
  t.strictSame([others.statistics.text[0], others.statistics.words[0]], [true, false], 'a dictionary is used where it pays');
});

const ROWS = Array.from({ length: 3000 }, (_, id) => ({
  id: String(id - 5),
  zip: String(id).padStart(5, '0'),
  price: id % 9 === 0 ? null : `${id}.${id % 10}5`,
  huge: `1${'0'.repeat(25)}${id}`,
  tiny: `${(id % 9) + 1}e-30`,
  ok: id % 3 === 0,
  day: `2026-03-${10 + (id % 20)}`,
  at: `2026-03-01T10:${10 + (id % 50)}:00.25`,
  utc: `1969-12-31T23:59:${10 + (id % 50)}Z`,
  k: ['a', 'b c', 'é/d'][id % 3],
}));
const TYPES = {
  id: /^int64$/,
  zip: /string/,
  price: /^decimal128\(18, 2\)$/,
  huge: /^decimal128\(38, 0\)$/,
  tiny: /^double$/,
  ok: /^bool$/,
  day: /^date32/,
  at: /^timestamp\[us\]$/,
  utc: /^timestamp\[us, tz=UTC\]$/,
  k: /string/,
};

t.test('the tools read what rpart infers from CSV, as a file and as a dataset', async (t) => {
  const lines = [Object.keys(TYPES), ...ROWS.map(Object.values)].map((cells) => `${cells.join()}\n`);
  const folder = scratch(t, { 'in.csv': lines.join('') });
  const outputs = ['snappy', 'gzip', 'zstd', 'none'].map((codec) => {
    folder.rpart(`cat in.csv --compress ${codec} -o ${codec}.parquet`);
    return `${codec}.parquet`;
  });
  folder.rpart('partition in.csv --by k --to parquet --max-rows 400 -o values');
  folder.rpart('partition in.csv --by k -n 8 --to parquet -o hashed');
  const questions = READERS.flatMap((tool) => [...outputs, 'values', 'hashed'].map((path) => `${tool} ${path}`));
  const answers = askTools(
    folder,
    forEach(questions, (question) => ['reads', ...question.split(' ')]),
  );
  for (const question of questions) {
    t.match(answers[question].types, TYPES, `${question}: the types`);
    t.strictSame(sorted(answers[question].rows), sorted(ROWS), `${question}: the rows`);
  }
});

t.test('a row group of 250 MB is read within 128 MB', async (t) => {
  const [folder, count] = [scratch(t), 3_000_000];
  const groups = askTools(
    folder,
    forEach(['duckdb', 'pyarrow'], (tool) => ['one_large_group', tool, `${tool}.parquet`, count]),
  );
  t.strictSame(groups, { duckdb: 1, pyarrow: 1 });
  const sums = ['duckdb', 'pyarrow'].map((tool) => {
    const { stdout, stderr } = folder.shell(`rpart cat ${tool}.parquet --memory 128MB --stats stats.json | cksum`);
    const { rowsOut, peakMemory } = JSON.parse(folder.read('stats.json'));
    t.equal(rowsOut, count);
    t.ok(peakMemory <= 128 * 2 ** 20, `${tool}: ${peakMemory} bytes; ${stderr}`);
    return stdout;
  });
  t.equal(sums[0], sums[1]);
});
