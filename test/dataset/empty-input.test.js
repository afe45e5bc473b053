import { aggregate, cat, join, partition, subtract } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { stream, textOf } from '../support/jobs.js';

const OLD = 'k,v\na,1\n';

for (const name of ['out', 'out.csv', 'out.csv.gz']) {
  t.test(`an input with no rows does not wipe ${name}`, async (t) => {
    const folder = scratch(t);
    const options = { out: folder.path(name), mode: 'overwrite', rejects: folder.path('rejects') };
    await cat({ input: stream(OLD), ...options });
    const refusal = { code: 'EMPTY_INPUT', message: /--allow-empty/ };
    for (const empty of ['', 'k,v\n', 'k,v\n1,2,3\n']) await t.rejects(cat({ input: stream(empty), ...options }), refusal);
    await t.rejects(aggregate({ input: stream('k,v\n'), count: true, ...options }), refusal);
    await t.rejects(join({ left: stream(OLD), right: stream('k\n'), on: 'k', ...options }), refusal);
    t.equal(await textOf(options.out), OLD);

    await cat({ input: stream('k,v\n'), allowEmpty: true, ...options });
    t.equal(await textOf(options.out), 'k,v\n');
    await t.resolves(cat({ input: stream('k,v\n'), ...options }), 'nothing is left to lose');
  });
}

t.test('an empty result of inputs that have rows is written', async (t) => {
  const folder = scratch(t, { 'out.csv': OLD });
  await subtract({ left: stream(OLD), right: stream(OLD), out: folder.path('out.csv') });
  t.equal(folder.read('out.csv'), 'k,v\n');
});

t.test('adding no rows changes nothing', async (t) => {
  const folder = scratch(t);
  const put = (csv, mode) => partition({ input: stream(csv), by: 'k', out: folder.path('out'), mode });
  await put(OLD);
  const before = folder.tree();
  for (const mode of ['append', 'replace-partitions']) for (const empty of ['', 'k,v\n']) await put(empty, mode);
  t.strictSame(folder.tree(), before);
});

t.test('a dataset made from no bytes takes the columns of the first rows that are added', async (t) => {
  const out = scratch(t).path('out');
  for (const csv of ['', OLD]) await partition({ input: stream(csv), by: 'k', partitions: 2, out, mode: 'append' });
  t.equal(await textOf(out), OLD);
});
