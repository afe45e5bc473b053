import fc from 'fast-check';
import t from 'tap';
import { recordsOf, textOf } from '../support/text.js';

t.test('CSV to NDJSON makes strings', async (t) => {
  t.equal(
    await textOf('n,s\n007,"a ""b""\n\\"\n,\t.\n', { to: 'ndjson' }),
    '{"n":"007","s":"a \\"b\\"\\n\\\\"}\n{"n":"","s":"\\t."}\n',
  );
});

t.test('repeated and empty names lose no field, and stay as they are in CSV', async (t) => {
  const table = 'a,a,a_2,,\n1,2,3,4,5\n';
  t.strictSame(await recordsOf(table), [{ a: '1', a_3: '2', a_2: '3', '': '4', _2: '5' }]);
  t.equal(await textOf(table, { to: 'tsv' }), table.replaceAll(',', '\t'));
});

t.test('NDJSON to CSV takes every member in order of first sight', async (t) => {
  t.equal(
    await textOf('{"b":1.50,"a":null}\n{"c":{"d":[1,"x"]},"b":true}\n', { to: 'csv' }),
    'b,a,c\n1.50,,\ntrue,,"{""d"":[1,""x""]}"\n',
  );
  const late = await textOf(`${'{"a":1}\n'.repeat(50_000)}{"z":2}\n`, { to: 'csv' });
  t.strictSame([late.slice(0, 7), late.slice(-3)], ['a,z\n1,\n', ',2\n']);
});

t.test('--to csv means commas, and quotes what needs it', async (t) => {
  t.equal(await textOf('a;b\n1,5;"x;y"\n', { to: 'csv' }), 'a,b\n"1,5",x;y\n');
});

t.test('--escape-formulas leaves numbers alone', async (t) => {
  const text = await textOf('=h;n\n=1+1;-1,5\n"@a;b";+2e3\n-x;"\ty"\n', { escapeFormulas: true });
  t.equal(text, `'=h;n\n'=1+1;-1,5\n"'@a;b";+2e3\n'-x;'\ty\n`);
});

t.test('any strings come back from CSV and TSV', async (t) => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1 ,;|\t"\\\r\n{é'), maxLength: 4 });
  const records = fc.array(fc.record({ a: cell, b: cell }, { noNullPrototype: true }), { minLength: 1, maxLength: 5 });
  const comesBack = fc.asyncProperty(records, fc.constantFrom('csv', 'tsv'), async (given, to) => {
    const json = JSON.stringify(given);
    return JSON.stringify(await recordsOf(await textOf(json, { to }))) === json;
  });
  await t.resolves(fc.assert(comesBack, { seed: 1, numRuns: 100 }));
});

t.test('records with no members at all make no CSV', async (t) => {
  await t.rejects(textOf('{}\n{}\n', { to: 'csv' }), { code: 'BAD_OPTION', message: /no columns/ });
  t.equal(await textOf('[]', { to: 'csv' }), '');
});
