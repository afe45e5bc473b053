import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { PassThrough } from 'node:stream';
import { partition, verify } from 'rpart';
import t from 'tap';
import { listTree, RPART, scratch, until } from '../support/command.js';
import { stream, textOf } from '../support/jobs.js';

const WRITE = 'partition --by k -o out --mode overwrite';
const CLEAN = ['_SUCCESS', '_manifest.json', 'k=b/part-00000.csv'];

/** The name of a writer's folder, once it is ready to stage files. */
const lockIn = (folder) =>
  until(() => folder.exists('out') && fs.readdirSync(folder.path('out')).find((name) => folder.exists(`out/${name}/next`)));

t.test('a second writer is refused while the first lives, and readers are not', async (t) => {
  const folder = scratch(t);
  folder.rpart(WRITE, { input: 'k\na\n' });
  const first = folder.start(WRITE);
  await lockIn(folder);
  t.match(folder.rpart(WRITE, { input: 'k\nc\n' }), { status: 3, stderr: new RegExp(`locked.*process ${first.pid}`) });
  t.equal(await textOf(folder.path('out')), 'k\na\n');
  first.stdin.end('k\nb\n');
  t.equal((await first.done).status, 0);
  t.strictSame(folder.list('out'), CLEAN);
});

t.test('also within one process', async (t) => {
  const folder = scratch(t);
  const [input, options] = [new PassThrough(), { by: 'k', out: folder.path('out') }];
  const first = partition({ input, ...options });
  await lockIn(folder);
  await t.rejects(partition({ input: stream('k\nc\n'), ...options }), { code: 'LOCKED' });
  input.end('k\nb\n');
  await first;
  t.strictSame(folder.list('out'), CLEAN);
});

t.test('of writers that come together, each is added whole or refused', async (t) => {
  const out = scratch(t).path('out');
  const append = (writer) =>
    partition({ input: stream(`k,v\na,${writer}\n`), by: 'k', out, mode: 'append' }).then(
      () => `a,${writer}`,
      ({ code }) => code,
    );
  const added = (await Promise.all([1, 2, 3, 4, 5, 6].map(append))).filter((outcome) => outcome !== 'LOCKED');
  t.strictSame((await textOf(out)).trim().split('\n').slice(1).sort(), added);
  await t.resolves(verify({ input: out }));
});

t.test("the next run clears a killed writer's lock and spill files", async (t) => {
  const folder = scratch(t);
  // A pipe that is read twice is copied to a spill file.
  const killed = folder.start(`${WRITE} -n 2 --range`);
  killed.stdin.write(`k\n${'a\n'.repeat(500_000)}`);
  await until(() => listTree(folder.tmp).some((path) => path.endsWith('.spill')));
  killed.kill('SIGKILL');
  await killed.done;
  t.equal(folder.rpart('partition --by k -o out', { input: 'k\nb\n' }).status, 0);
  t.strictSame([folder.list('out'), listTree(folder.tmp)], [CLEAN, []]);
});

t.test('a zombie holds no lock', { skip: process.platform !== 'linux' }, async (t) => {
  const folder = scratch(t);
  // The shell becomes `sleep`, which never waits for its child.
  const parent = spawn('bash', ['-c', `"$0" "$1" ${WRITE} <&0 & exec sleep 600`, process.execPath, RPART], { cwd: folder.cwd });
  t.teardown(() => parent.kill('SIGKILL'));
  const pid = Number((await lockIn(folder)).split('-')[3]);
  process.kill(pid, 'SIGKILL');
  await until(() => /\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'latin1')));
  t.equal(folder.rpart(WRITE, { input: 'k\nb\n' }).status, 0);
  t.strictSame(folder.list('out'), CLEAN);
});

async function leftLock(t, rename) {
  const folder = scratch(t);
  const killed = folder.start(WRITE);
  const name = await lockIn(folder);
  killed.kill('SIGKILL');
  await killed.done;
  const lock = folder.path('out', rename(name.split('-')).join('-'));
  fs.renameSync(folder.path('out', name), lock);
  return { ...folder, lock, put: () => partition({ input: stream('k\nb\n'), by: 'k', out: folder.path('out') }) };
}

t.test('nor does a writer whose process id now belongs to another', async (t) => {
  const { put, list } = await leftLock(t, (fields) => fields.with(3, process.pid).with(4, 'earlier'));
  await put();
  t.strictSame(list('out'), CLEAN);
});

t.test('a writer on another machine holds the lock while it keeps touching it', async (t) => {
  const { put, list, lock } = await leftLock(t, (fields) => fields.with(1, 'elsewhere'));
  await t.rejects(put(), { code: 'LOCKED' });
  fs.utimesSync(lock, 0, Date.now() / 1000 - 180);
  await put();
  t.strictSame(list('out'), CLEAN);
});
