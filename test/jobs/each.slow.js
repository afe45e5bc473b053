import t from 'tap';
import { listTree, scratch, until } from '../support/command.js';
import { csvOf, HEADER, table } from '../support/jobs.js';

function setUp(t, flags = '--by k', input = 'k,v\nb,1\na,2\n,3\nb,4\n') {
  const folder = scratch(t);
  folder.rpart(`partition ${flags}`, { input });
  const args = (script, more = []) => ['each', 'parts', '--quiet', ...more, '--', 'sh', '-c', script];
  return { ...folder, args, each: (script, ...more) => folder.rpart(args(script, more)) };
}

const LARGE = csvOf(HEADER, table({ count: 40_000, keys: 15 }));
const awaiting = (file) => `until [ -e ${file} ]; do sleep 0.02; done`;

t.test('each command gets the header, its rows, its index and its key', async (t) => {
  const script = 'echo "$RPART_PARTITION:$RPART_KEY"; cat';
  t.equal(setUp(t).each(script).stdout, '0:a\nk,v\na,2\n1:b\nk,v\nb,1\nb,4\n2:\nk,v\n,3\n');
  t.equal(setUp(t, '--by k,v', 'k,v\na,\n').each(script).stdout, '0:["a",""]\nk,v\na,\n');
  t.equal(setUp(t, '-n 2', 'k\na\n').each(script).stdout, '0:\nk\na\n1:\nk\n', 'an empty part too');
});

t.test('a partition comes whole and plain, however it is stored', async (t) => {
  const { each } = setUp(t, '--by k --drop-keys --gzip --max-rows 1', 'k,v\na,1\na,2\n');
  t.equal(each('cat').stdout, 'v,k\n1,a\n2,a\n');
  t.equal(each('cat', '--to', 'ndjson').stdout, '{"v":"1","k":"a"}\n{"v":"2","k":"a"}\n');
});

t.test('no shell sees the arguments, and the environment and standard error are passed on', async (t) => {
  const { rpart, args } = setUp(t, '-n 1');
  t.equal(rpart(['each', 'parts', '--', 'echo', '$HOME; *', '--help']).stdout, '$HOME; * --help\n');
  t.equal(rpart(args('echo $WORD >&2'), { env: { WORD: 'hello' } }).stderr, 'hello\n');
  t.match(rpart('each parts wc -l'), { status: 2, stderr: /go after --/ });
});

t.test('outputs come in partition order, though the last is done first', async (t) => {
  const { each, parts, tmp, read } = setUp(t, '-n 3', LARGE);
  const script = `n=$RPART_PARTITION; touch done3; ${awaiting('done$((n + 1))')}; cat; touch done$n`;
  t.ok(each(script, '--threads', '3', '--stats', 'stats').stdout === Object.values(parts('parts')).join(''));
  t.ok(JSON.parse(read('stats')).spilledBytes > 0);
  t.strictSame(listTree(tmp), []);
});

t.test('an output is complete only once all who share it are done', async (t) => {
  const { each } = setUp(t);
  t.equal(each('{ sleep 0.2; echo $RPART_PARTITION; } &', '--threads', '3').stdout, '0\n1\n2\n');
});

t.test('--threads 1 runs one at a time, and short outputs need no --tmp', async (t) => {
  const { each } = setUp(t);
  t.equal(each('mkdir busy && sleep 0.05 && rmdir busy', '--threads', '1').status, 0);
  t.has(each('echo x', '--threads', '3', '--tmp', 'absent'), { status: 0, stdout: 'x\nx\nx\n' });
});

t.test('a command need not read its input', async (t) => {
  const { each } = setUp(t, '-n 2', LARGE);
  t.has(each('true'), { status: 0, stderr: '' });
  t.has(each('head -n 1'), { status: 0, stdout: `${HEADER}\n${HEADER}\n` });
});

t.test('a failure names the partition, stops the rest and publishes nothing', async (t) => {
  const { each, exists } = setUp(t);
  // The run is over only when `sleep` has let go of standard error.
  const script = `touch ran$RPART_PARTITION; [ $RPART_KEY = b ] && { ${awaiting('asleep')}; exit 4; }
    sleep 600 & touch asleep; wait`;
  t.has(each(script, '--threads', '2', '-o', 'all.txt'), {
    status: 3,
    stderr: 'rpart: "sh" failed with status 4 for partition 1 ("b")\n',
  });
  t.strictSame(['ran0', 'ran2', 'all.txt'].map(exists), [true, false, false]);
});

t.test('a command that cannot start, or is killed, is a failure', async (t) => {
  const { rpart, each, path } = setUp(t);
  t.match(rpart('each parts -- ./absent'), { status: 3, stderr: /cannot start ".\/absent".*ENOENT/ });
  t.match(each('kill -9 $$'), { status: 3, stderr: /killed by SIGKILL/ });
  t.match(setUp(t, '--by k', 'k\na\0b\n').each('cat'), { status: 3, stderr: /RPART_KEY cannot hold a NUL/ });
  t.equal(rpart(['each', path('parts'), '--', '']).status, 2);
});

t.test('a signal stops the commands, also one that ignores it', async (t) => {
  const { start, args, exists } = setUp(t);
  const child = start(args('trap "" TERM; sleep 600 & touch asleep; wait', ['--threads', '1']));
  await until(() => exists('asleep'));
  child.kill('SIGTERM');
  t.equal((await child.done).status, 143);
});
