import { aggregate, sort } from 'rpart';
import t from 'tap';
import { linesOf, runOn } from '../support/text.js';

/** The result of a function over these cells, in a table with the given separator. */
async function resultOf(name, cells, { separator = '\t', ...options } = {}) {
  const content = ['v', ...cells].map((cell) => `k${separator}${cell}\n`).join('');
  return linesOf((await runOn(aggregate, content, { [name]: 'v', ...options })).text)[1];
}

const sumOf = (cells, options) => resultOf('sum', cells, options);

t.test('sums are decimal and exact', async (t) => {
  t.equal(await sumOf(['0.1', '0.2']), '0.3');
  t.equal(await sumOf(['9223372036854775807', '9223372036854775807', '0.5']), '18446744073709551614.5');
  t.equal(await sumOf(['010', '+1e3', '.50', '5.', ' -2 ', '']), '1013.5');
  t.equal(await sumOf(['1e30', '1e-3', '-1e30']), '0.001');
  t.equal(await resultOf('mean', ['1', '2', '2', '']), String(5 / 3));
});

t.test('the top of a column settles its mark, for the result too', async (t) => {
  t.equal(await sumOf(['1.200,50', '0,25']), '1200,75');
  t.equal(await sumOf(['1.250', '2,5']), '1252,5');
  t.equal(await sumOf(['1,250', '2.5']), '1252.5');
  t.equal((await runOn(aggregate, 'a;b\n1,5;2.5\n', { sum: 'a,b' })).text, 'a_sum;b_sum\n1,5;2.5\n');
  t.equal((await runOn(aggregate, 'a;b\n1,5;2.5\n', { sum: 'a', to: 'ndjson' })).text, '{"a_sum":1.5}\n');
  t.equal((await runOn(sort, 'k;v\na;10,5\nb;9,75\n', { by: 'v' })).text, 'k;v\nb;9,75\na;10,5\n');
});

t.test('grouping that fits the mark is read', async (t) => {
  for (const cell of ['1,234,567.5', '1 234 567.5', '1\u202f234\u202f567.5', "1'234'567.5", '12,34,567.5']) {
    t.equal(await sumOf([cell]), '1234567.5', cell);
  }
});

t.test('what could be a thousand times off is bad data, until --decimal says', async (t) => {
  for (const [cell, separator] of [
    ['1,250', '\t'],
    ['1.250', ';'],
  ]) {
    await t.rejects(sumOf([cell], { separator }), { code: 'BAD_VALUE', line: 2, value: cell, message: /--decimal/ });
  }
  t.equal(await sumOf(['1.250'], { separator: ';', decimal: ',' }), '1250');
  t.equal(await sumOf(['1.250'], { separator: ';', decimal: '.' }), '1.25');
  t.equal(await sumOf(['1.250']), '1.25');
});

t.test('so is a value that contradicts the mark', async (t) => {
  await t.rejects(sumOf(['2.5', '2,5']), { code: 'BAD_VALUE', line: 3, message: /--decimal/ });
});

t.test('other text is no number, unless --null names it', async (t) => {
  for (const cell of ['NaN', '0x10', '$5', '1,23,4', '1e', '-']) {
    await t.rejects(sumOf(['1', cell]), { code: 'BAD_VALUE', value: cell, message: /--null/ });
    t.equal(await sumOf(['1', cell], { null: cell }), '1');
  }
});

t.test('an input does not vouch for the mark of one with another separator', async (t) => {
  const sum = async (...inputs) => linesOf((await runOn(aggregate, inputs, { sum: 'v', to: 'ndjson' })).text)[0];
  for (const inputs of [
    ['k;v\na;1,5\n', 'k,v\nb,1.250\n'],
    ['k,v\na,1\n', 'k;v\nb;1.250\n'],
    ['k,v\na,1.5\n', 'k;v\nb;1.250\n'],
  ]) {
    await t.rejects(sum(...inputs), { code: 'BAD_VALUE', value: '1.250', message: /--decimal/ });
  }
  t.equal(await sum('k;v\na;1,5\n', 'k;v\nb;1.250\n'), '{"v_sum":1251.5}');
  t.equal(await sum('k,v\na,1.5\n', 'k;v\nb;1.250\nc;0.5\n'), '{"v_sum":3.25}');
  t.equal(await sum('k;v\na;1,5\n', '{"v":1.250}\n'), '{"v_sum":2.75}');
  t.equal(await sum('k;v\na;1\n', '{"v":1.250}\n'), '{"v_sum":2.25}');
});
