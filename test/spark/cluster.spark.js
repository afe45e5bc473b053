// The six commands on a cluster with real executor processes.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { delimiter } from 'node:path';
import t from 'tap';
import { scratch, until } from '../support/command.js';
import { onSpark, sparkSettings } from './support.js';

const CLUSTER = 'local-cluster[2,1,1024]';
const ROWS = 1_000_000;

function table(header, count, rowOf) {
  return `${header}\n${Array.from({ length: count }, (_, id) => `${rowOf(id)}\n`).join('')}`;
}

const inputs = scratch(t, {
  'events.csv': table('id,user,country,amount,note', ROWS, (id) => {
    const user = id % 1000 === 0 ? '' : `u${(id * 7919) % 200_003}`;
    return `${id},${user},c${(id * id) % 61},${(id * 31) % 9973}.${id % 100},${id % 4 ? 'naïve' : '"two\nlines, ""quoted"""'}`;
  }),
  'users.csv': table('user,name', 150_000, (id) => `u${100_000 + (id % 140_000)},name ${id}`),
  'small.csv': table('id', 100, String),
});
const [events, users, small] = ['events.csv', 'users.csv', 'small.csv'].map((name) => inputs.path(name));

/**
 * Stands before Node on the executors' PATH, and notes each task. If told to, it fails one attempt at each stage
 * at a bad moment: a map task part of the way through its output, and a reduce task once its files are staged.
 */
const WRAPPER = `#!/bin/sh
echo "$4 $5" >> "$TASKS/log"
if [ -d "$TASKS/fail" ] && [ "$4 $5" = "map 1" ] && mkdir "$TASKS/fail/map"; then
  "$NODE" "$@" | head -c 300000
  exit 1
elif [ -d "$TASKS/fail" ] && [ "$4" = reduce ] && mkdir "$TASKS/fail/reduce"; then
  "$NODE" "$@"
  exit 1
fi
exec "$NODE" "$@"
`;

/** A folder with a program named node, and the flags that put it first on the executors' PATH. */
function executorsWith(t, node) {
  const tasks = scratch(t, { node, log: '' });
  fs.chmodSync(tasks.path('node'), 0o755);
  const env = { PATH: tasks.cwd + delimiter + process.env.PATH, TASKS: tasks.cwd, NODE: process.execPath };
  const conf = Object.entries(env).map(([name, value]) => `spark.executorEnv.${name}=${value}`);
  return { ...tasks, flags: onSpark(CLUSTER, ...conf), started: () => tasks.read('log').split('\n').slice(0, -1) };
}

/** Digests, since a failure would otherwise print a million rows. */
function outcome(folder, { status, stdout, stderr }) {
  const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
  const files = Object.entries(folder.tree('.', null)).map(([path, bytes]) => `${path} ${digest(bytes)}`);
  return { status, stdout: digest(stdout), stderr: stderr.replace(/(, [\d.]+ \w+ spilled)?, [\d.]+ s\n$/, ''), files };
}

// Each command runs undisturbed with one kind of output, and with failures with another.
for (const [command, calm, troubled] of [
  [['partition', events], '--by country -o out', '--by user -n 6 --sort amount:desc --gzip -o out'],
  [['sort', events, '--by', 'amount'], '-n 4 -o out', '-o out.csv'],
  [['aggregate', events, ...'--by user --count --sum amount --last id --distinct country'.split(' ')], '-o -', '-n 3 -o out'],
  [['distinct', events, '--by', 'user,country'], '-n 3 -o out', '-o -'],
  [['join', events, users, '--on', 'user', '--how', 'full'], '-o out.ndjson', '-n 4 -o out'],
  [['subtract', events, users, '--on', 'user'], '-n 2 -o out', '--max-rows 100000 -o out'],
]) {
  for (const flags of [calm, troubled]) {
    const fails = flags === troubled;
    t.test(`${command[0]} ${flags}${fails ? ', with a map and a reduce task that fail once' : ''}`, async (t) => {
      const [local, spark, tasks] = [scratch(t), scratch(t), executorsWith(t, WRAPPER)];
      const args = [...command, ...flags.split(' ')];
      if (fails) fs.mkdirSync(tasks.path('fail'));
      const expected = outcome(local, local.rpart(args));
      t.match(expected, { status: 0, stderr: /^rpart: 1,\d\d0,000 rows in/ });
      t.strictSame(outcome(spark, spark.rpart([...args, ...tasks.flags], sparkSettings(spark))), expected, 'the same bytes');
      const maps = tasks.started().filter((task) => task.startsWith('map'));
      t.ok(new Set(maps).size >= 4, 'the input is split among several tasks');
      t.equal(maps.length - new Set(maps).size, Number(fails), 'only a map task that fails is run again');
      if (fails) t.strictSame(tasks.list('fail'), ['map/', 'reduce/'], 'both failures took place');
    });
  }
}

function failure(t, flags) {
  const folder = scratch(t);
  const run = folder.rpart(['partition', small, '-n', '2', ...flags], sparkSettings(folder));
  t.equal(run.status, 3);
  t.strictSame(folder.list(), [], 'nothing is left');
  return run.stderr;
}

t.test('an executor with no Node', async (t) => {
  const empty = scratch(t);
  const python = execFileSync('python', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).trim();
  const flags = onSpark(CLUSTER, `spark.executorEnv.PATH=${empty.cwd}`, `spark.pyspark.python=${python}`);
  t.match(failure(t, flags), /^rpart: an executor has no Node on its PATH; install Node 20.19 or 22.3 or later.*\n$/);
});

t.test('an executor with an old Node', async (t) => {
  const { flags } = executorsWith(t, '#!/bin/sh\n[ "$1" = --version ] && echo v16.20.2\n');
  t.match(failure(t, flags), /^rpart: an executor has Node v16.20.2; install Node 20.19 or 22.3 or later.*\n$/);
});

t.test("a task that always fails shows Spark's log", async (t) => {
  const { flags } = executorsWith(t, '#!/bin/sh\necho no luck >&2; exit 7\n');
  t.match(failure(t, flags), /Node failed with status 7 on an executor: no luck\n.*rpart: the Spark job failed[^\n]*\n$/s);
});

for (const signal of ['SIGTERM', 'SIGKILL']) {
  t.test(`${signal} stops the tasks, and publishes nothing`, async (t) => {
    const [folder, tasks] = [scratch(t), executorsWith(t, '#!/bin/sh\necho $$ >> "$TASKS/log"; exec sleep 600\n')];
    const child = folder.start(['partition', small, '-n', '2', ...tasks.flags], sparkSettings(folder));
    const pid = await until(() => tasks.started()[0]);
    child.kill(signal);
    t.match(await child.done, signal === 'SIGTERM' ? { status: 143 } : { signal });
    await t.resolves(
      until(() => /^Z?$/.test(folder.shell(`ps -o state= -p ${pid}`).stdout.trim())),
      'the task ends',
    );
    if (signal === 'SIGTERM') t.strictSame(folder.list(), [], 'nothing is left');
    t.equal(folder.rpart(['partition', small, '-n', '1']).status, 0, 'the next run is not in its way');
    t.strictSame(folder.list('parts'), ['_SUCCESS', '_manifest.json', 'part-00000.csv']);
  });
}
