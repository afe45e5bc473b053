import { spawn } from 'node:child_process';
import { once } from 'node:events';
import t from 'tap';
import { listTree, RPART, scratch, until } from '../support/command.js';
import { LINUX, numbers, SMALL } from './support.js';

const ADDRESSES = 'ulimit -v 2000000';

t.test('with no environment', async (t) => {
  const { shell } = scratch(t, { 'in.csv': SMALL });
  const bare = 'env -i "$NODE" "$RPART"';
  t.has(shell(`${bare} partition in.csv --by k && ${bare} each parts -- tail -n 1`), { status: 0, stdout: 'a,2\nb,4\n,3\n' });
});

t.test('with 64 open files, a thousand keys are written, read and joined up', async (t) => {
  const { shell, parts } = scratch(t, { 'in.csv': numbers(1000) });
  const run = (line) => t.match(shell(`ulimit -n 64; rpart ${line}`), { status: 0 }, line);
  run('partition in.csv --by k --gzip --sync --threads 8 --memory 1GB');
  t.equal(Object.keys(parts('parts')).length, 1000);
  run('cat parts | cmp - in.csv');
  run('verify parts');
  run('partition in.csv -n 100 --sort k -o dealt');
  run('each dealt --threads 100 -- cat');
  run('coalesce dealt -n 1 && cmp dealt/part-00000.csv in.csv');
});

t.test('and a thousand runs are merged', async (t) => {
  const rows = Array.from({ length: 60_000 }, (_, n) => `${n},${'x'.repeat(1000)}\n`);
  const { shell, read, tmp } = scratch(t, { 'in.csv': `k,v\n${rows.toReversed().join('')}` });
  const script = `const { sort } = await import(${JSON.stringify(import.meta.resolve('rpart'))});
    await sort({ input: 'in.csv', by: 'k', memory: '64KB', out: 'out.csv' });`;
  t.has(shell('ulimit -n 64; "$NODE" --input-type=module', { input: script }), { status: 0, stderr: '' });
  t.ok(read('out.csv') === `k,v\n${rows.join('')}`);
  t.strictSame(listTree(tmp), []);
});

t.test('with little address space, results, descriptors and statuses are the same', LINUX, async (t) => {
  const { shell } = scratch(t, { 'in.csv': numbers() });
  t.equal(shell(`rpart sort in.csv --by v > free; ${ADDRESSES}; rpart sort <(cat in.csv) --by v | cmp - free`).status, 0);
  t.equal(shell(`${ADDRESSES}; rpart cat -o/dev/fd/9 9> copy < in.csv && cmp copy in.csv`).status, 0);
  t.equal(
    shell(`${ADDRESSES}; rpart partition in.csv -n 60 && rpart each parts --threads 60 --memory 4GB -- cat > all`).status,
    0,
  );
  t.match(shell(`${ADDRESSES}; rpart sort in.csv --by x`), { status: 2, stderr: /unknown column/ });
});

/** Its input is a pipe that stays open, and `close` comes once no process has its standard error. */
function startLimited(t, folder) {
  const line = `mkfifo pipe; ${ADDRESSES}; exec "$0" "$1" partition --by k <> pipe`;
  const child = spawn('bash', ['--norc', '-c', line, process.execPath, RPART], {
    cwd: folder.cwd,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  t.teardown(() => child.kill('SIGKILL'));
  child.stderr.resume();
  return child;
}

for (const [signal, status] of Object.entries({ SIGINT: 130, SIGTERM: 143, SIGKILL: null })) {
  t.test(`and ${signal} reaches the process that does the work`, LINUX, async (t) => {
    const folder = scratch(t);
    const child = startLimited(t, folder);
    await until(() => folder.exists('parts'));
    child.kill(signal);
    t.equal((await once(child, 'close'))[0], status);
    t.notOk(folder.exists('parts'));
  });
}
