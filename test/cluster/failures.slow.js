// What a job on Spark refuses, how it fails, and that it then leaves nothing behind.
import fs from 'node:fs';
import { Readable } from 'node:stream';
import * as rpart from 'rpart';
import t from 'tap';
import { until } from '../support/command.js';
import { EVENTS, SPARK, withStandIn } from './support.js';

const FILES = { 'events.csv': EVENTS, 'long.csv': `${EVENTS}1,2,3,4,5\n`, 'short.csv': `${EVENTS}1\n`, 'k.csv': 'k,v\n1,"\n' };

function leavesNothing(t, folder) {
  t.strictSame([folder.list(), fs.readdirSync(folder.tmp)], [Object.keys(FILES).sort(), []], 'nothing is left');
}

for (const [status, command] of [
  [1, 'partition long.csv --by k -o out'],
  [1, 'aggregate events.csv --sum note'],
  [1, 'sort short.csv --by k --strict -o out.csv'],
  [1, 'join long.csv k.csv --on k'],
  [2, 'distinct events.csv --by nothing'],
  [2, 'partition long.csv -n 2 -o out --mode replace-partitions'],
]) {
  t.test(`${command} fails as on one machine`, async (t) => {
    const folder = withStandIn(t, FILES);
    const run = folder.onSpark(command);
    t.strictSame([run.status, run.stderr], [status, folder.rpart(command).stderr]);
    t.equal(folder.submitted(), undefined, 'Spark is not started');
    leavesNothing(t, folder);
  });
}

t.test('bad usage', async (t) => {
  const folder = withStandIn(t, FILES);
  for (const [command, message] of [
    [`sort --by k ${SPARK}`, /cannot read standard input/],
    [`join events.csv /dev/null --on k ${SPARK}`, /cannot read \/dev\/null/],
    [`sort events.csv --by k ${SPARK} --conf memory`, /--conf takes KEY=VALUE, not "memory"/],
    [`sort events.csv --by k ${SPARK} --conf spark.default.parallelism=0`, /spark.default.parallelism takes a whole number/],
    ['sort events.csv --by k --master local', /need --engine spark/],
    ['sort events.csv --by k --engine flink', /--engine takes one of "local", "spark"/],
  ])
    t.match(folder.rpart(command, { env: folder.env }), { status: 2, stderr: message }, command);
  const options = { input: Readable.from(['k\n']), by: 'k', out: folder.path('out'), engine: 'spark' };
  await t.rejects(rpart.partition(options), { code: 'BAD_OPTION', message: /cannot read a stream/ });
  leavesNothing(t, folder);
});

t.test('spark-submit is looked for on PATH and under SPARK_HOME', async (t) => {
  const folder = withStandIn(t, FILES);
  const command = 'aggregate events.csv --conf a=b=c';
  t.match(folder.onSpark(command, { PATH: '' }), { status: 3, stderr: /needs spark-submit.*pip install pyspark/ });
  t.match(folder.onSpark(command, { PATH: '', SPARK_HOME: folder.sparkHome }), { status: 0, stdout: 'count\n24000\n' });
  t.match(folder.submitted().args.join(' '), /^--master local .* --conf a=b=c --conf spark.default.parallelism=4$/);
});

t.test("Spark's log is shown only if it fails", async (t) => {
  const folder = withStandIn(t, FILES);
  const log = "printf 'ERROR no executors\\n\\tat Frame.java\\n' >&2";
  t.match(folder.onSpark('aggregate events.csv --quiet', { MEANWHILE: log }), { status: 0, stderr: /^$/ });
  const failed = folder.onSpark('partition events.csv --by k', { MEANWHILE: `${log}; kill -9 $PPID` });
  t.strictSame(
    [failed.status, failed.stderr],
    [3, 'ERROR no executors\nrpart: the Spark job failed: spark-submit was killed by SIGKILL\n'],
  );
  leavesNothing(t, folder);
});

t.test('an input that changes under the job is not published', async (t) => {
  const folder = withStandIn(t, FILES);
  const run = folder.onSpark('partition events.csv --by k', { MEANWHILE: 'echo 1,2,3,4 >> events.csv' });
  t.match(run, { status: 3, stderr: /events.csv changed while Spark was reading it/ });
  leavesNothing(t, folder);
});

t.test('an output that the executors do not share is named', async (t) => {
  const folder = withStandIn(t, FILES);
  const run = folder.onSpark('partition events.csv --by k', { MEANWHILE: 'rmdir parts/.rpart-*/spark' });
  t.match(run, { status: 3, stderr: /an executor cannot see .*parts.*same paths on every executor/ });
  leavesNothing(t, folder);
});

t.test('the dataset is locked while Spark runs, and a signal stops Spark', async (t) => {
  const folder = withStandIn(t, FILES);
  const child = folder.start(`partition events.csv --by k ${SPARK}`, { env: { ...folder.env, MEANWHILE: 'sleep 100' } });
  const { pid } = await until(folder.submitted);
  t.match(folder.rpart('partition events.csv --by k'), { status: 3, stderr: /is locked/ });
  child.kill('SIGINT');
  t.match(await child.done, { status: 130 });
  t.throws(() => process.kill(pid, 0), { code: 'ESRCH' });
  leavesNothing(t, folder);
});

t.test('a job function takes the same options, and a signal', async (t) => {
  const folder = withStandIn(t, FILES);
  folder.useInThisProcess();
  const options = { input: folder.path('events.csv'), engine: 'spark', master: 'local', tmp: folder.tmp };
  process.env.MEANWHILE = 'sleep 100';
  const controller = new AbortController();
  const aborted = rpart.aggregate({ ...options, out: folder.path('out'), signal: controller.signal });
  await until(folder.submitted);
  controller.abort();
  await t.rejects(aborted, { code: 'ABORT_ERR' });
  leavesNothing(t, folder);

  delete process.env.MEANWHILE;
  const stats = await rpart.aggregate({ ...options, max: 'id', count: true, out: fs.createWriteStream(folder.path('out.csv')) });
  t.match(stats, { rowsIn: 24_000, rowsOut: 1 });
  t.equal(folder.read('out.csv'), 'id_max,count\n23999,24000\n');
});
