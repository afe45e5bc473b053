import t from 'tap';
import { listTree, scratch } from '../support/command.js';
import { numbers, SMALL } from './support.js';

const folder = scratch(t, { 'in.csv': numbers(), 'small.csv': SMALL, 'bad.csv': 'k,v\na,1,2\nb,3\n' });
folder.rpart('partition in.csv --by v -o out');

t.test('a reader that leaves is a quiet success', async (t) => {
  const lines = ['cat in.csv', 'cat in.csv --gzip', 'sort in.csv --by v', 'each out -- cat', 'cat in.csv -o /dev/fd/3 3>&1'];
  for (const line of lines) t.has(folder.shell(`rpart ${line} | head -c 1`), { status: 0, stderr: '' }, line);
  t.has(folder.shell('rpart cat in.csv -o >(head -c 1)'), { status: 0, stderr: '' });
  t.strictSame(listTree(folder.tmp), []);
});

t.test('unless it was to take the rejects', async (t) => {
  const input = `k\n${'a,b\n'.repeat(20_000)}`;
  t.match(folder.shell('rpart cat -o kept.csv --format csv --skip 0 --rejects >(head -c 1)', { input }), {
    status: 3,
    stderr: /cannot write the rejects/,
  });
  t.notOk(folder.exists('kept.csv'));
});

t.test('named pipes and descriptors carry every row', async (t) => {
  t.equal(folder.shell('mkfifo pipe; rpart cat <(cat in.csv) -o pipe & cmp pipe in.csv').status, 0);
  t.equal(folder.shell('rpart cat in.csv -o /dev/fd/3 3>&1 | cmp - in.csv').status, 0);
});

t.test('writing to standard error by name keeps the log that it leads to', async (t) => {
  const line = 'rpart cat bad.csv -o good.csv --rejects /dev/stderr --stats /dev/stderr';
  const log = /^before\n\{"file":"bad.csv".*\n\{"rowsIn":2.*\nrpart: 2 rows in.*\n$/;
  t.match(folder.shell(`{ echo before >&2; ${line}; } 2> log; cat log`).stdout, log);
  t.match(folder.shell(`echo before > log; ${line} 2>> log; cat log`).stdout, log);
  t.match(folder.shell(`echo before >&2; ${line}`).stderr, log, 'a socket, as under systemd');
});

t.test('output that is redirected to an input is refused', async (t) => {
  const { shell, read } = scratch(t, { 'a.csv': SMALL });
  for (const line of ['rpart cat a.csv >> a.csv', 'rpart cat < a.csv >> a.csv', 'rpart cat . >> a.csv'])
    t.match(shell(line), { status: 2, stderr: /redirected to .*use -o/ }, line);
  t.equal(read('a.csv'), SMALL);
});

t.test('a closed standard error is no failure', async (t) => {
  t.has(folder.shell('rpart cat small.csv 2>&-'), { status: 0, stdout: SMALL });
});
