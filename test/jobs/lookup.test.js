import assert from 'node:assert/strict';
import fc from 'fast-check';
import { lookup, partition } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { groupsOf, holds, inputOf, printed, rowsOf, stream, table, tables } from '../support/jobs.js';

const RANGES = { partitions: 4, range: true };
const layouts = fc.constantFrom({}, { partitions: 7 }, { partitions: 7, hash: 'java' }, RANGES, {
  ...RANGES,
  by: 'k:natural:desc',
});

await holds(
  t,
  'every key is found by reading one part',
  [tables(200, [15]), layouts],
  async (shape, layout) => {
    const [rows, input] = [table(shape), scratch(t).path('in')];
    await partition({ input: inputOf(rows), by: 'k', out: input, ...layout });
    for (const [values, group] of [...groupsOf(rows), ['absent', []]]) {
      const { text, filesRead } = await printed(lookup, { input, values });
      assert.deepEqual(rowsOf(text), group);
      assert.ok(filesRead <= 1);
    }
  },
  15,
);

t.test('a key takes a value for each column, tidied as the rows were', async (t) => {
  const input = scratch(t).path('in');
  await partition({ input: stream('a,b\n\u00e9,1\n\u00e9,2\n'), by: 'a,b', partitions: 9, out: input });
  t.equal((await printed(lookup, { input, values: ['e\u0301 ', '2'] })).text, 'a,b\n\u00e9,2\n');
  await t.rejects(printed(lookup, { input, values: ['x'] }), { code: 'BAD_OPTION', message: /2 values/ });
});

t.test('a row that someone added to another part is found', async (t) => {
  const folder = scratch(t);
  await partition({ input: stream('k,v\na,1\nb,2\n'), by: 'k', out: folder.path('in') });
  folder.write({ 'in/k=b/part-00000.csv': 'k,v\nb,2\na,3\n' });
  t.match(await printed(lookup, { input: folder.path('in'), values: 'a' }), {
    text: 'k,v\na,1\na,3\n',
    notices: [/has changed/],
  });
});

t.test('a dataset with no key is refused', async (t) => {
  const input = scratch(t).path('in');
  await partition({ input: stream('k\na\n'), partitions: 2, out: input });
  await t.rejects(printed(lookup, { input, values: 'a' }), { code: 'BAD_OPTION', message: /not partitioned by a key/ });
});
