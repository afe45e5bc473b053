import { cat } from 'rpart';
import t from 'tap';
import { runOn, textOf } from '../support/text.js';

t.test('a record may be exactly --max-record', async (t) => {
  for (const record of [`${'x'.repeat(100)}`, `{"a":"${'x'.repeat(92)}"}`]) {
    const content = `${record[0] === '{' ? '{}' : 'a'}\n${record}\n`;
    t.equal(await textOf(content, { maxRecord: 100 }), content);
    await t.rejects(textOf(content, { maxRecord: 99 }), { code: 'BAD_RECORD', line: 2, message: /--max-record/ });
  }
});

t.test('JSON may be nested exactly 256 deep', async (t) => {
  const nested = (depth) => `{"a":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}\n`;
  t.equal(await textOf(nested(256)), nested(256));
  await t.rejects(textOf(nested(257)), { code: 'BAD_RECORD', line: 1, message: /more than 256 deep/ });
});

t.test('a header may be very wide, but not without end', async (t) => {
  const wide = `${Array.from({ length: 20_000 }, (_, index) => `c${index}`).join(';')}\n`.repeat(2);
  t.ok((await textOf(wide, { to: 'csv', keepHeaders: true })) === wide.replaceAll(';', ','));
  await t.rejects(textOf(`a,b${','.repeat(1_000_000)}\n`), { line: 1, message: /too many cells.*--max-record/ });
});

t.test('what never ends is refused after a bounded read', async (t) => {
  const endless = [
    ['', 'x', /--max-record/],
    ['"', 'a,b\n', /--max-record.*unclosed quote/],
    ['a,b\n1,"', 'x\n', /line 2: .*--max-record.*unclosed quote/],
    ['a,b\n', ',', /line 2: .*--max-record/],
    ['{}\n{"a":[', '1,', /line 2: .*--max-record/],
    ['[{"a":[', '1,\n', /line 1: .*--max-record/],
    ['', '[', /256 deep/],
    ['', `#${'x'.repeat(98)}\n`, /comments .*--max-record/],
  ];
  for (const [start, piece, message] of endless) {
    let read = 0;
    async function* input() {
      yield start;
      for (const chunk = piece.repeat(65_536 / piece.length); ; read += chunk.length) yield chunk;
    }
    await t.rejects(runOn(cat, [], { input: input(), maxRecord: '1MB', comment: '#' }), { code: 'BAD_RECORD', message });
    t.ok(read < 4 * 2 ** 20, `${JSON.stringify(start + piece).slice(0, 20)} is given up early`);
  }
});
