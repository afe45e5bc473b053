import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';

function linesFrom(name, input = '') {
  const path = join(import.meta.dirname, '../examples', name);
  return execFileSync(process.execPath, [path], { input, encoding: 'utf8' }).trimEnd().split('\n');
}

t.test('word count', async (t) => {
  const top = ['3 three', '2 two', ...[...'abcdefgh'].map((word) => `1 ${word}`)];
  t.strictSame(linesFrom('word-count.mjs', 'Two, three: two\nthree THREE\nj i h g f e d c b a'), top);
});

t.test('mean per key', async (t) => {
  t.strictSame(linesFrom('mean-per-key.mjs'), ['Alice 92.5', 'Bob 85', 'Jack 98', 'Tom 93']);
});

t.test('reduce against group', async (t) => {
  t.strictSame(linesFrom('reduce-vs-group.mjs'), [
    'reduceByKey: north 495000, south 495000, west 495000; 0 values spilled',
    'groupByKey: north 495000, south 495000, west 495000; 30000 values spilled',
  ]);
});
