import t from 'tap';
import { recordsOf, textOf } from '../support/text.js';

t.test('--delimiter takes any text', async (t) => {
  for (const [delimiter, written] of [[' '], ['||'], ['§'], ['\x01'], ['\\t', '\t']]) {
    t.strictSame(await recordsOf('a~b\n"x~y"~1,2\n'.replaceAll('~', written ?? delimiter), { delimiter }), [
      { a: `x${written ?? delimiter}y`, b: '1,2' },
    ]);
  }
});

t.test('--no-header names the columns by number, and writes no header', async (t) => {
  t.strictSame(await recordsOf('x,y\n', { noHeader: true }), [{ 1: 'x', 2: 'y' }]);
  t.equal(await textOf('x,y\n', { noHeader: true, to: 'tsv' }), 'x\ty\n');
});

t.test('a quote that does not close a cell is bad data, and text under --no-quote', async (t) => {
  for (const cell of ['"x', '"x"y']) {
    await t.rejects(textOf(`a,b\n1,${cell}\n2,z\n`), { code: 'BAD_RECORD', line: 2, message: /--no-quote/ });
    t.strictSame(await recordsOf(`a,b\n1,${cell}\n`, { noQuote: true }), [{ a: '1', b: cell }]);
  }
});

t.test('--escape applies inside quotes only', async (t) => {
  const content = 'a,b\n"x\\"y\\\\",c:\\\n';
  await t.rejects(textOf(content, { escape: '"' }), { line: 2, message: /--escape/ });
  t.strictSame(await recordsOf(content, { escape: '\\' }), [{ a: 'x"y\\', b: 'c:\\' }]);
  t.equal(await textOf(content, { escape: '\\' }), content);
  t.equal(await textOf(content, { escape: '\\', to: 'csv' }), 'a,b\n"x""y\\",c:\\\n');
});

t.test('--format lines takes each line whole', async (t) => {
  t.strictSame(await recordsOf('{"a,\r\nb;"c\n', { format: 'lines' }), [{ 1: '{"a,' }, { 1: 'b;"c' }]);
});

t.test('a value that cannot work is bad usage', async (t) => {
  const wrong = [
    { format: 'xml' },
    { delimiter: '"' },
    { escape: 'ab' },
    { skip: -1 },
    { comment: '' },
    { decimal: ';' },
    { maxRejects: 1 },
  ];
  for (const options of wrong) await t.rejects(textOf('a\n', options), { code: 'BAD_OPTION' }, JSON.stringify(options));
});
