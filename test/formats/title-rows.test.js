import { cat } from 'rpart';
import t from 'tap';
import { runOn, textOf } from '../support/text.js';

t.test('title rows are skipped, with a notice', async (t) => {
  const table = 'city;sum\nOslo;1,5\nRome;2,5\n';
  for (const titles of ['Sales\n', 'Sales;\n;\n', '\nSales\n\n', '"Sales";""\n', 'Sales, 2024\n', 'Sales, 2024;\n']) {
    const { text, notices } = await runOn(cat, titles + table);
    t.equal(text, table, JSON.stringify(titles));
    t.match(notices, [/skipped 1 title row above the header; --skip 0 keeps them/]);
  }
});

t.test('--skip 0 keeps them', async (t) => {
  t.equal(await textOf('id,\na,b\nc,d\n', { skip: 0, strict: true }), 'id,\na,b\nc,d\n');
});

t.test('a header with an unnamed first or last column is no title', async (t) => {
  for (const table of [',a,b\n0,x,1\n1,y,2\n', 'a,b,\nx,1,\n', 'id,\n1,2\n3,4\n'])
    t.equal(await textOf(table, { strict: true }), table);
});

t.test('any other preamble is an error that names --skip', async (t) => {
  await t.rejects(textOf('Account,7\na,b,c\n1,2,3\n'), { code: 'BAD_RECORD', line: 2, message: /--skip/ });
  await t.rejects(textOf('Report;;\ncity;sales;\nname;EUR;EUR\nOslo;1;2\n'), {
    code: 'BAD_RECORD',
    message: /--skip/,
  });
});

t.test('--skip counts lines, whatever they hold', async (t) => {
  t.equal(await textOf('say "hi\r\n\r{\na;b\n1;2\n', { skip: 3, strict: true }), 'a;b\n1;2\n');
  t.equal(await textOf(`${'x'.repeat(255)}\r\na,b\n`, { skip: 1 }), 'a,b\n', 'a CRLF at the end of what was peeked at');
  await t.rejects(textOf(`${'x\n'.repeat(50_000)}a,b\n1,2,3\n`, { skip: 50_000 }), { line: 50_002 });
});

t.test('comments above the first row are kept, and later ones dropped', async (t) => {
  t.equal(
    await textOf('# one, "two\na;b\n# three\n1;2\n# four\n3;4\n', { comment: '#' }),
    '# one, "two\n# three\na;b\n1;2\n3;4\n',
  );
  t.equal(await textOf('a\n"x\n# y"\n', { comment: '#' }), 'a\n"x\n# y"\n', 'inside quotes it is text');
});
