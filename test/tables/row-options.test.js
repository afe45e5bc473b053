// How --where and --add meet the rules by which cells are read.
import { aggregate, coalesceParts, partition, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { outcomeOf, runOn } from '../support/text.js';

t.test('a computed number is never a --null word', async (t) => {
  const { text } = await runOn(aggregate, 'a,b\n5,5\n7,3\n', { null: '0', add: 'd=a-b', mean: 'd', min: 'd' });
  t.equal(text, 'd_mean,d_min\n2,0\n');
});

t.test('rows that the filter drops raise no doubt, and set no currency', async (t) => {
  t.equal((await runOn(sort, 'v\n9\nNA\n10\n', { by: 'v', where: "v <> 'NA'", strict: true })).text, 'v\n9\n10\n');
  t.equal((await runOn(aggregate, 'v\n$1\n€5\n$3\n', { sum: 'v', where: "v like '€%'" })).text, 'v_sum\n5\n');
});

t.test('a row that it keeps still does, however late', async (t) => {
  const text = `k,v\n${'a,1\n'.repeat(30_000)}b,2\nb,NA\n`;
  t.match(await outcomeOf(sort, text, { by: 'v', where: "k = 'b'", strict: true }), { error: { code: 'STRICT' } });
});

t.test('a filter that keeps nothing does not empty a dataset in place, unless that is allowed', async (t) => {
  const box = scratch(t);
  await runOn(partition, 'k,v\na,1\n', { by: 'k', out: box.path('d') });
  const options = { input: box.path('d'), partitions: 1, where: 'v > 100' };
  await t.rejects(coalesceParts(options), { code: 'EMPTY_INPUT' });
  t.strictSame(Object.values(box.parts('d')), ['k,v\na,1\n']);
  t.match(await coalesceParts({ ...options, allowEmpty: true }), { rowsOut: 0 });
  t.match(await coalesceParts({ ...options, where: 'v > 0', allowEmpty: true }), { rowsIn: 0 });
});
