import { once } from 'node:events';
import fs from 'node:fs';
import t from 'tap';
import { listTree, scratch, until } from '../support/command.js';
import { numbers, SMALL } from './support.js';

for (const [signal, status] of Object.entries({ SIGINT: 130, SIGTERM: 143, SIGHUP: 129 })) {
  t.test(`${signal} leaves the old dataset, and no spill files`, async (t) => {
    const folder = scratch(t);
    folder.rpart('partition --by k -o out', { input: SMALL });
    const before = folder.tree();
    // A pipe that is read twice is copied to a spill file.
    const child = folder.start('partition --by k -n 2 --range -o out --mode overwrite');
    child.stdin.write(numbers());
    await until(() => listTree(folder.tmp).some((path) => path.endsWith('.spill')));
    child.kill(signal);
    t.has(await child.done, { status, stderr: `rpart: stopped by ${signal}\n` });
    t.strictSame([folder.tree(), listTree(folder.tmp)], [before, []]);
  });
}

/** The rejects file is made once signals are being handled. */
async function terminate(t, folder, args, options) {
  const child = folder.start(`${args} --rejects started`, options);
  await until(() => folder.exists('started'));
  child.kill('SIGTERM');
  t.equal((await child.done).status, 143, args);
  fs.rmSync(folder.path('started'));
}

t.test('a named pipe with no one at its other end does not make it deaf', async (t) => {
  const folder = scratch(t, { 'in.csv': SMALL });
  folder.shell('mkfifo pipe');
  for (const args of ['cat pipe', 'cat in.csv -o pipe', 'cat in.csv --stats pipe']) await terminate(t, folder, args);
});

t.test('nor does a reader that has stopped reading', async (t) => {
  const folder = scratch(t, { 'in.csv': numbers() });
  folder.shell('mkfifo pipe');
  for (const out of ['-', 'pipe']) {
    const pipe = fs.openSync(folder.path('pipe'), 'r+');
    const child = folder.start(`cat in.csv -o ${out}`, { stdio: ['ignore', pipe, pipe] });
    // One byte past the header shows that a write of more than the pipe holds has begun.
    await once(fs.createReadStream(folder.path('pipe'), { end: 4 }).resume(), 'close');
    child.kill('SIGTERM');
    t.equal((await child.done).status, 143, out);
    fs.closeSync(pipe);
  }
});
