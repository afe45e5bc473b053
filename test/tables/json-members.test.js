// JSON members whose names look like paths, or whose values are nested.
import { aggregate, cat, distinct, join, partition, subtract } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed } from '../support/jobs.js';
import { outcomeOf, runOn, textOf } from '../support/text.js';

const DOTTED = '{"a.b":1}\n{"a":{"b":2}}\n';

t.test('a member with a dot in its name is not filled from a nested one', async (t) => {
  t.equal(await textOf(DOTTED, { to: 'csv' }), 'a.b,a\n1,\n,"{""b"":2}"\n');
  const twins = '{"a.b":1,"a":{"b":1}}\n{"a":{"b":1}}\n';
  t.equal((await runOn(distinct, twins)).text, twins);
  const joined = await runOn(join, ['{"k":1}\n', '{"k":1,"a.b":1}\n{"k":1,"a":{"b":2}}\n'], { on: 'k' });
  t.equal(joined.text, '{"k":1,"a.b":1}\n{"k":1,"a":{"b":2}}\n');
});

t.test('a key is either, so a table of such records is not partitioned by its column of that name', async (t) => {
  const box = scratch(t, { 'in.ndjson': `${DOTTED}{"a":{"b":3}}\n{"a":{"b":4}}\n` });
  await partition({ input: box.path('in.ndjson'), out: box.path('d'), by: 'a.b', partitions: 8, to: 'csv' });
  t.equal((await printed(aggregate, { input: box.path('d'), by: 'a.b' })).text, 'a.b,count\n1,1\n,3\n');
});

t.test('a key is known to exist even if one partition leaves nothing to compute from it', async (t) => {
  for (const options of [{ partitions: 8, range: true }, { partitions: 1 }]) {
    const out = scratch(t).path('out');
    await runOn(partition, '{"k":"a"}\n', { by: 'k', out, ...options });
    t.equal((await printed(cat, { input: out })).text, '{"k":"a"}\n');
    t.match(await outcomeOf(partition, '{"k":"a"}\n', { by: 'x', out: `${out}2`, ...options }), {
      error: { code: 'UNKNOWN_COLUMN' },
    });
  }
});

t.test('whole rows are equal whatever the order of nested members, also across partitions', async (t) => {
  const box = scratch(t, { 'a.ndjson': '{"k":{"a":1,"b":2}}\n', 'b.ndjson': '{"k":{"b":2,"a":1}}\n' });
  const write = (out, ...names) => partition({ input: names.map((name) => box.path(name)), out: box.path(out), by: 'k' });
  await write('both', 'a.ndjson', 'b.ndjson');
  await write('a', 'a.ndjson');
  await write('b', 'b.ndjson');
  t.equal((await printed(distinct, { input: box.path('both') })).rowsOut, 1);
  t.equal((await printed(subtract, { left: box.path('a'), right: box.path('b') })).rowsOut, 0);
});
