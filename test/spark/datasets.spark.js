// Spark and DuckDB read rpart's datasets row for row, and rpart reads theirs.
import { stringify } from 'csv-stringify/sync';
import t from 'tap';
import { scratch } from '../support/command.js';
import { AWKWARD, ask, sorted } from './support.js';

const COLUMNS = ['id', 'k', 'g', 'note'];
const KEYS = [...AWKWARD, null];
const NOTES = [...KEYS, 'cr\rhere', 'crlf\r\nhere'];
const rows = Array.from({ length: 3 * KEYS.length }, (_, id) => [
  `r${id}`,
  KEYS[id % KEYS.length],
  id % KEYS.length < 5 && id % 2 ? null : 'x',
  NOTES[(id * 7) % NOTES.length],
]);
const recordOf = (row) => Object.fromEntries(COLUMNS.map((name, index) => [name, row[index]]));
const folder = scratch(t, {
  'rows.csv': stringify([COLUMNS, ...rows], { quoted_match: /\r/ }),
  'rows.ndjson': rows.map((row) => `${JSON.stringify(recordOf(row))}\n`).join(''),
});

const OURS = {
  hashed: '--by k -n 64',
  gzipped: '--by k -n 3 --gzip --max-rows 20',
  values: '--by k --exact-keys',
  dropped: '--by k,g --drop-keys',
};
const THEIRS = [
  { writer: 'spark', kind: 'csv', by: [], options: {}, flags: '--escape \\' },
  { writer: 'spark', kind: 'csv', by: ['k', 'g'], options: { escape: '"' } },
  { writer: 'spark', kind: 'ndjson', by: [], options: { compression: 'gzip' } },
  { writer: 'spark', kind: 'ndjson', by: ['k'], options: {} },
  { writer: 'duckdb', kind: 'csv', by: [], options: { COMPRESSION: 'gzip' } },
  { writer: 'duckdb', kind: 'csv', by: ['k', 'g'], options: {} },
  { writer: 'duckdb', kind: 'ndjson', by: [], options: {} },
  { writer: 'duckdb', kind: 'ndjson', by: ['k'], options: {} },
];

const reads = {};
for (const kind of ['csv', 'ndjson']) {
  for (const [layout, flags] of Object.entries(OURS)) {
    const path = `${layout}-${kind}`;
    t.equal(folder.rpart(`partition rows.${kind} ${flags} -o ${path}`).status, 0, `rpart writes ${path}`);
    for (const reader of ['spark', 'duckdb']) reads[`${reader} reads ${path}`] = [`${reader}_reads`, path, kind, COLUMNS];
  }
}
const writes = THEIRS.map(({ writer, kind, by, options }, index) => [
  `${writer}_writes`,
  `theirs-${index}`,
  kind,
  rows,
  COLUMNS,
  by,
  options,
]);
const answers = ask(folder, { ...reads, ...writes });

for (const name of Object.keys(reads)) t.strictSame(sorted(answers[name]), sorted(rows), name);

THEIRS.forEach(({ writer, kind, by, flags = '' }, index) => {
  t.test(`rpart reads the ${kind} that ${writer} writes${by.length > 0 ? ` by ${by}` : ''}`, async (t) => {
    const { status, stdout, stderr } = folder.rpart(`cat theirs-${index} --to ndjson --strict --quiet ${flags}`);
    t.strictSame({ status, stderr }, { status: 0, stderr: '' });
    const records = stdout.split('\n').slice(0, -1).map(JSON.parse);
    t.strictSame(sorted(records.map((record) => COLUMNS.map((name) => record[name] || null))), sorted(rows));
  });
});
