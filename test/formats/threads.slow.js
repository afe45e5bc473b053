// Workers start after 8 MB, and each scans a buffer on the guess that its first line break ends a row.
import { aggregate, cat } from 'rpart';
import t from 'tap';
import { outcomeOf, runOn } from '../support/text.js';

const ROWS = 120_000;
const THREADS = [1, 3];

/** Most line breaks are inside quotes, where they are followed by what looks like a row. One cell spans several buffers. */
function csvRow(_, index) {
  const note = '7,""fake"",row\r\n'.repeat(index === 100_000 ? 50_000 : index % 12);
  return `${index},${index % 1000 ? 'k' : ' é'}${index % 3},"${note}"\n`;
}

const jsonRow = (_, index) => `{"id":${index},"k":"k${index % 3}","note":"${'\\n{}'.repeat(index % 40)}"}\n`;
const INPUTS = {
  CSV: { head: 'id,k,note\n', rows: Array.from({ length: ROWS }, csvRow), bad: '1,2,3,4\n' },
  NDJSON: { head: '', rows: Array.from({ length: ROWS }, jsonRow), bad: '{"id":}\n' },
};

for (const [name, { head, rows, bad }] of Object.entries(INPUTS)) {
  t.test(`${name} gives the same bytes on any number of threads`, async (t) => {
    const content = head + rows.join('');
    const sums = [];
    for (const threads of THREADS) {
      t.ok((await runOn(cat, content, { threads, chunkSize: 99_991 })).text === content, `rows pass through on ${threads}`);
      const { text, notices } = await runOn(aggregate, content, { threads, by: 'k', sum: 'id', last: 'id' });
      sums.push({ text, notices });
    }
    t.strictSame(sums[1], sums[0]);
  });

  t.test(`${name} names the first bad line on any number of threads`, async (t) => {
    const good = head + rows.slice(0, -9000).join('');
    const content = good + bad + rows.slice(-9000).join(bad);
    for (const threads of THREADS) t.equal((await outcomeOf(cat, content, { threads })).error?.line, good.split('\n').length);
  });
}
