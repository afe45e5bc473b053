// How --where and --add meet the rules by which cells are read.
import { aggregate, sort } from 'rpart';
import t from 'tap';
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
