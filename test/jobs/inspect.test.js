import t from 'tap';
import { scratch } from '../support/command.js';

function inspected(t, flags, input) {
  const { rpart } = scratch(t);
  rpart(`partition ${flags}`, { input });
  return { lines: rpart('inspect parts').stdout.split('\n'), json: JSON.parse(rpart('inspect parts --json').stdout) };
}

t.test('a few partitions get a bar each', async (t) => {
  const { lines, json } = inspected(t, '--by k --sort v:desc --max-rows 2', 'k,v\nb,1\na,2\nb,3\nb,4\n');
  t.strictSame(lines, [
    'parts: 4 rows, 28 B, 3 files in 2 partitions',
    'csv, partitioned by value of "k", sorted by "v:desc"',
    'skew: the largest partition has 1.5 times the mean',
    'smallest 1, median 3, largest 3 rows',
    '',
    '  k=a  ██████████                       1 row   8 B  25.0%',
    '  k=b  ██████████████████████████████  3 rows  20 B  75.0%',
    '',
  ]);
  t.has(json, { format: 'csv', columns: ['k', 'v'], partitioner: { type: 'value' }, rows: 4, bytes: 28, files: 3, skew: 1.5 });
  t.strictSame(json.partitions[1], { partition: 1, name: 'k=b', values: ['b'], files: 2, rows: 3, bytes: 20 });
});

t.test('bars line up after wide characters, and long names stay apart', async (t) => {
  const { lines } = inspected(t, '--by k', `k\n日本\nabcd\n`);
  t.match(lines.slice(5), [/^ {2}k=abcd {2}█/, /^ {2}k=日本 {2}█/]);
  const long = inspected(t, '--by k', `k\n${'x'.repeat(60)}1\n${'x'.repeat(60)}2\n`).lines;
  t.match(long.slice(5), [/^ {2}k=x+\.\.\.x+1 {2}█/, /^ {2}k=x+\.\.\.x+2 {2}█/]);
});

t.test('a dataset with no rows has no chart', async (t) => {
  const { lines, json } = inspected(t, '--by k', 'k\n');
  t.equal(lines.length, 3);
  t.has(json, { rows: 0, skew: 1, partitions: [] });
});
