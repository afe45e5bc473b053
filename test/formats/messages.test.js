// What the command says about its input, and the status that it ends with.
import t from 'tap';
import { scratch } from '../support/command.js';

t.test('bad data names the file, line, value, column and flag on one line', async (t) => {
  const { rpart } = scratch(t, { 'in.csv': 'k,n\na,1\nb,n/a\n' });
  t.hasStrict(rpart('aggregate in.csv --sum n'), {
    status: 1,
    stdout: '',
    stderr: 'rpart: in.csv, line 3: "n/a" in column "n" is not a number; if it means "no value", name it with --null\n',
  });
  t.hasStrict(rpart('aggregate in.csv --sum n --null - --null n/a --quiet'), { status: 0, stdout: 'n_sum\n1\n', stderr: '' });
});

t.test('an unknown column is bad usage', async (t) => {
  const { status, stderr } = scratch(t).rpart('sort --by town', { input: 'city,n\nOslo,1\n' });
  t.equal(status, 2);
  t.match(stderr, /unknown column "town"; the columns are "city", "n"/);
});

t.test('bad data publishes nothing, and rejects are no failure', async (t) => {
  const folder = scratch(t);
  const input = 'k,v\na,1\nb,2,3\n';
  t.match(folder.rpart('partition --by k -o out', { input }), { status: 1, stderr: /standard input, line 3: / });
  t.strictSame(folder.list(), []);
  t.match(folder.rpart('partition --by k -o out --rejects bad.ndjson', { input }), { status: 0, stderr: /1 row rejected/ });
  t.strictSame(folder.parts('out'), { 'k=a/part-00000.csv': 'k,v\na,1\n' });
});

t.test('a value cannot send control codes to the terminal', async (t) => {
  t.match(scratch(t).rpart('sort --by v:num', { input: 'v\n\x1b[2J\n' }).stderr, '"\\u001b[2J"');
});
