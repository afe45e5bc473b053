// The fixtures were written by rpart 0.1.0. They are never written again: every later version must read them.
import { fileURLToPath } from 'node:url';
import { aggregate, lookup, partition, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, rowsOf, stream, textOf } from '../support/jobs.js';
import { copyTree } from './steps.js';

const ROWS = [
  ['1', 'Oslo'],
  ['2', 'km/h'],
  ['3', '10'],
  ['4', ''],
  ['5', '9.5'],
  ['6', 'Oslo'],
  ['7', 'NULL'],
  ['8', 'up,\ndown'],
];
const DATASETS = {
  'value-dropped-keys': { dropKeys: true },
  'hash-gzip': { partitions: 3, gzip: true },
  'range-sorted': { partitions: 3, range: true, sort: 'k' },
};

for (const [name, options] of Object.entries(DATASETS)) {
  t.test(name, async (t) => {
    const input = fileURLToPath(new URL(`../fixtures/format-1/${name}`, import.meta.url));
    await t.resolves(verify({ input }));
    t.strictSame(rowsOf(await textOf(input)).sort(), ROWS);
    t.match(await printed(aggregate, { input, by: 'k' }), { shuffles: 0, rowsOut: 7, notices: { length: 0 } });
    for (const [, values] of ROWS) {
      const { text, filesRead } = await printed(lookup, { input, values });
      t.strictSame([rowsOf(text), filesRead], [ROWS.filter(([, key]) => key === values), 1]);
    }

    const out = scratch(t).path('copy');
    copyTree(input, out);
    await partition({ input: stream('id,k\n9,Oslo\n'), by: 'k', ...options, out, mode: 'append' });
    t.equal((await printed(lookup, { input: out, values: 'Oslo' })).text, 'id,k\n1,Oslo\n6,Oslo\n9,Oslo\n');
  });
}
