// Parquet between rpart and real Spark.
import t from 'tap';
import { exactRecords } from '../parquet/support.js';
import { scratch } from '../support/command.js';
import { ask, onSpark, sorted, sparkSettings } from './support.js';

const HEADER = 'id,zip,price,huge,tiny,ok,day,local,utc,k';
const lineOf = (id) =>
  `${id},0${id},${id % 9 ? `${id}.25` : ''},1${'0'.repeat(25)}${id},${id % 9}.5e-30,${id % 3 === 0},2026-03-1${id % 10},` +
  `2026-03-01T10:00:0${id % 10}.25,1969-12-31T23:59:0${id % 10}Z,${['a', 'b c', 'é/d'][id % 3]}`;
const folder = scratch(t, { 'in.csv': `${HEADER}\n${Array.from({ length: 2000 }, (_, id) => `${lineOf(id)}\n`).join('')}` });

const CODECS = ['snappy', 'gzip', 'zstd', 'none'];
for (const codec of CODECS) folder.rpart(`partition in.csv --by k --to parquet --compress ${codec} -o ours-${codec}`);

const QUERY = `
  SELECT id, CAST(id AS TINYINT) AS tiny, CAST(id / 8 AS FLOAT) AS eighth, CAST(id / 4 AS DECIMAL(7, 2)) AS quarter,
    CAST(-id AS DECIMAL(30, 1)) AS wide, timestamp_micros(id * 1500000) AS at, IF(id = 0, '', NULL) AS text,
    array(id, NULL) AS list, map('n', id) AS map, named_struct('day', DATE '2026-03-01') AS struct, concat('k', id % 2) AS k
  FROM range(100)`;
const recordOf = (id) => ({
  id: `${id}`,
  tiny: `${id}`,
  eighth: id % 8 === 0 ? (id / 8).toFixed(1) : `${id / 8}`,
  quarter: (id / 4).toFixed(2),
  wide: (0 - id).toFixed(1),
  at: new Date(id * 1500)
    .toISOString()
    .replace(/\.?0*Z$/, '')
    .padEnd(19, '0'),
  text: id === 0 ? '' : null,
  list: [`${id}`, null],
  map: { n: `${id}` },
  struct: { day: '2026-03-01' },
  k: `k${id % 2}`,
});
const THEIRS = {
  usual: [{}, {}],
  legacy: [{ compression: 'lz4' }, { 'spark.sql.parquet.writeLegacyFormat': 'true' }],
  second: [{ compression: 'zstd', 'parquet.writer.version': 'v2' }, {}],
};

const answers = ask(folder, {
  ...Object.fromEntries(CODECS.map((codec) => [codec, ['spark_reads_parquet', `ours-${codec}`, 'id >= 0']])),
  filtered: ['spark_reads_parquet', 'ours-snappy', "price > 1998 AND zip = '01999'"],
  ...Object.fromEntries(
    Object.entries(THEIRS).map(([name, settings]) => [name, ['spark_writes_parquet', name, QUERY, ...settings]]),
  ),
});

t.test("Spark reads rpart's datasets with the right types", async (t) => {
  const types = 'bigint string decimal(18,2) decimal(38,0) double boolean date timestamp_ntz timestamp string'.split(' ');
  const asSpark = (line) =>
    line
      .replace('e-30', 'E-30')
      .replace(/T(?=\d)/g, ' ')
      .replace('Z', '')
      .split(',');
  const rows = Array.from({ length: 2000 }, (_, id) =>
    asSpark(lineOf(id).replace(',0.5e-30', ',5.0E-31')).map((cell) => cell || null),
  );
  for (const codec of CODECS) t.strictSame([answers[codec].types, sorted(answers[codec].rows)], [types, sorted(rows)], codec);
  t.strictSame(answers.filtered.rows, [rows[1999]], 'and its statistics');
});

t.test("rpart reads Spark's, and Spark reads them again once rpart has rewritten them", async (t) => {
  const records = Array.from({ length: 100 }, (_, id) => recordOf(id));
  for (const name of Object.keys(THEIRS))
    t.strictSame(exactRecords(folder.rpart(`sort ${name} --by id --strict`).stdout), records, name);
  const job = folder.rpart(['partition', 'usual', '--by', 'k', '-o', 'again', ...onSpark('local[2]')], sparkSettings(folder));
  t.equal(job.status, 0, job.stderr);
  const { usual, again } = ask(folder, {
    usual: ['spark_reads_parquet', 'usual', 'true'],
    again: ['spark_reads_parquet', 'again', 'true'],
  });
  t.strictSame([again.types, sorted(again.rows)], [usual.types, sorted(usual.rows)]);
});
