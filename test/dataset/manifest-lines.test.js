import fc from 'fast-check';
import { inspect, partition } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { holds, printed, stream, textOf, unordered } from '../support/jobs.js';

const PIECES = ['a', '0', '"', '\\', ',', '","', '}', ']', '{"rows":7}', '\n', '\t', '\u2028', 'é', '😀'];
const value = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''));

t.test('values that look like JSON come back from the manifest as they went in', async (t) => {
  const out = scratch(t).path('out');
  const keys = fc.uniqueArray(fc.tuple(value, value), { minLength: 1, selector: JSON.stringify });
  await holds(t, 'for any two key columns', [keys], async (pairs) => {
    const input = stream(pairs.map(([a, b]) => `${JSON.stringify({ a, b })}\n`).join(''));
    await partition({ input, by: ['a', 'b'], exactKeys: true, out, mode: 'overwrite' });
    const { partitions } = JSON.parse((await printed(inspect, { input: out, json: true })).text);
    return unordered(partitions.map(({ values }) => values)).join() === unordered(pairs).join();
  });
});

t.test("a file's line that is nearly JSON is damaged", async (t) => {
  const folder = scratch(t);
  await partition({ input: stream('k,v\na,1\nb,2\n'), by: 'k', out: folder.path('out') });
  const original = folder.read('out/_manifest.json');
  for (const [right, wrong] of [
    ['"rows":1', '"rows":01'],
    ['["a"]', '["a",]'],
    ['["a"]', '["a\t"]'],
    ['"},', '",},'],
    ['"},', '"}},'],
  ]) {
    folder.write({ 'out/_manifest.json': original.replace(right, wrong) });
    await t.rejects(textOf(folder.path('out')), { code: 'BAD_MANIFEST', message: /not valid JSON/ }, wrong);
  }
});
