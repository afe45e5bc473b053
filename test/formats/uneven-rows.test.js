import { cat, sort } from 'rpart';
import t from 'tap';
import { noticesOf, recordsOf, runOn, textOf } from '../support/text.js';

t.test('blank lines are skipped and counted', async (t) => {
  let progress;
  t.equal(
    await textOf('\na,b\n\n  \n,\n1,2\n"",\n\n', { strict: true, onProgress: (last) => (progress = last) }),
    'a,b\n1,2\n"",\n',
  );
  t.equal(progress.blankLines, 5);
});

t.test('--keep-blank makes them rows, which are written so as to stay rows', async (t) => {
  const text = await textOf('v\n\nx\n', { keepBlank: true });
  t.equal(text, 'v\n""\nx\n');
  t.strictSame(await recordsOf(text), [{ v: '' }, { v: 'x' }]);
  t.equal(await textOf('{"a":null,"b":""}\n', { to: 'csv' }), 'a,b\n"",\n');
});

t.test('short rows and empty extra cells are evened out, with one notice', async (t) => {
  const { text, notices } = await runOn(cat, 'a,b,c\n1,2,3\n4\n5,6,7,,""\n');
  t.equal(text, 'a,b,c\n1,2,3\n4,,\n5,6,7\n');
  t.equal(notices.length, 1);
  t.match(notices[0], /2 rows .* line 3; --ragged/);
});

t.test('a long row is bad data, on the line where it starts', async (t) => {
  await t.rejects(textOf('a,b\n"x\ny",1\n1,2,3\n'), { code: 'BAD_RECORD', line: 4, message: /3 cells .* has 2; use --ragged/ });
});

t.test('so is a short last row with no row end', async (t) => {
  await t.rejects(textOf('a,b\n1,2\n3'), { code: 'BAD_RECORD', line: 3, message: /cut off/ });
});

t.test('under --ragged every row passes as it is', async (t) => {
  t.equal(await textOf('a,b\n1\n1,2,3\n4', { ragged: true, strict: true }), 'a,b\n1\n1,2,3\n4\n');
  t.strictSame(await recordsOf('a,b\n1\n1,2,3\n', { ragged: true }), [{ a: '1' }, { a: '1', b: '2', 3: '3' }]);
});

t.test('an extra cell does not take the place of a column that has its number as a name', async (t) => {
  t.strictSame(await recordsOf('5,4,4_2\na,b,c,d,e,f\n', { ragged: true }), [
    { 5: 'a', 4: 'b', '4_2': 'c', '4_3': 'd', '5_2': 'e', 6: 'f' },
  ]);
});

t.test('an input with no rows is told', async (t) => {
  for (const content of ['', '\n', 'a,b', '[]']) t.match(await noticesOf(content), [/has no rows/], JSON.stringify(content));
});

t.test('ragged rows with no header have as many columns as the widest at the top', async (t) => {
  const { text } = await runOn(sort, 'a,1\nb,2,z\nc,3,y\n', { ragged: true, noHeader: true, by: '3' });
  t.equal(text, 'c,3,y\nb,2,z\na,1\n');
});
