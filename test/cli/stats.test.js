import t from 'tap';
import { scratch } from '../support/command.js';

const folder = scratch(t, { 'in.csv': 'k,v\na,1\n\nb,2,3\nc,4\nc,5\n' });

t.test('the summary and --stats count the same rows', async (t) => {
  const { stderr } = folder.rpart('partition in.csv --by k --rejects bad --stats stats.json');
  t.match(stderr, /^rpart: 4 rows in, 3 rows out to 2 files \(parts\), 1 row rejected, 1 blank line skipped, [\d.]+ s\n$/);
  const { seconds, peakMemory, ...counts } = JSON.parse(folder.read('stats.json'));
  t.strictSame(counts, { rowsIn: 4, rowsOut: 3, rowsRejected: 1, filesRead: 1, filesWritten: 2, spilledBytes: 0, shuffles: 1 });
  t.ok(seconds >= 0 && peakMemory > 2 ** 20);
});

t.test('--quiet leaves out the summary and notices', async (t) => {
  t.match(folder.rpart('cat', { input: 'k,v\n' }).stderr, /^rpart: notice: .*\nrpart: 0 rows in/);
  t.has(folder.rpart('cat --quiet', { input: 'k,v\n' }), { status: 0, stderr: '' });
});

t.test('a failed run writes no stats', async (t) => {
  t.equal(folder.rpart('cat in.csv --stats none.json').status, 1);
  t.notOk(folder.exists('none.json'));
});
