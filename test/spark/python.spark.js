// The lines in docs/datasets.md with which Polars, pandas and pyarrow read a dataset.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { stringify } from 'csv-stringify/sync';
import t from 'tap';
import { scratch } from '../support/command.js';
import { AWKWARD, sorted } from './support.js';

const page = fs.readFileSync(new URL('../../docs/datasets.md', import.meta.url), 'utf8');
const [, DOCUMENTED] = /```python\n(.*?)```/s.exec(page);

const rows = AWKWARD.map((text, id) => ({ id: `00${id}`, k: AWKWARD[id % 7], note: text }));
const csvOf = (records) => stringify(records, { header: true });

/** Runs Python, and returns the rows of the tables that some expressions give, with no member for an empty cell. */
function read(folder, setup, ...expressions) {
  const script = `${setup}\nimport json\nprint(json.dumps([${expressions.join(', ')}]).replace('NaN', 'null'))`;
  const { status, stdout, stderr } = spawnSync('python3', ['-c', script], { cwd: folder.cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout, (_, value) => (value === null || value === '' ? undefined : value)).map(sorted);
}

for (const flags of ['--by k', '--by k -n 32 --gzip', '--by k --name {k}.csv --max-rows 3']) {
  t.test(flags, async (t) => {
    const added = [{ id: '1', k: 'a', note: 'x', later: '007' }];
    const folder = scratch(t, { 'old.csv': csvOf(rows), 'new.csv': csvOf(added) });
    t.equal(folder.rpart(`partition old.csv ${flags} -o parts`).status, 0);
    t.equal(folder.rpart(`partition new.csv ${flags} -o parts --mode append --merge-columns`).status, 0);
    const tables = read(folder, DOCUMENTED, 'from_polars.to_dicts()', 'from_pandas.to_dict("records")', 'from_arrow.to_pylist()');
    t.strictSame(tables, Array(3).fill(sorted([...rows, ...added])));
  });
}

t.test('Polars reads a directory with no manifest with no options', async (t) => {
  const folder = scratch(t);
  folder.rpart('partition --by k --no-manifest -o parts', { input: 'k,v\na,1\nb,2\n' });
  const [table] = read(folder, 'import polars as pl', 'pl.read_csv("parts").to_dicts()');
  t.strictSame(
    table,
    sorted([
      { k: 'a', v: 1 },
      { k: 'b', v: 2 },
    ]),
  );
});
