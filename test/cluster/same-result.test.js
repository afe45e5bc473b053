// A job that is cut into tasks writes, says and counts what it does on one machine.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { aggregate, distinct, join, partition } from 'rpart';
import t from 'tap';
import { EVENTS, lines, withStandIn } from './support.js';

const FILES = {
  'events.csv': EVENTS,
  'names.csv': `k,name\n${lines((id) => `k${50 + (id % 80)},n${id}\n`, 120)},nobody\n`,
  'marked.csv': `\ufeffTitle\r\nk;v\r\n${lines((id) => `${id % 9 ? 'a' : ' b'}${id % 7};${id},25${id % 5000 ? '' : ';'}\r\n${' '.repeat(20)}\r\n`)}`,
  'late.ndjson': lines((id) => `{"k":${id % 11},"text":"${'x'.repeat(20)}"${id > 23_000 ? ',"late":[1]' : ''}}\n`),
  'array.json': `[\n${lines((id) => `{"k":"k${id % 13}",\n"text":"${'x'.repeat(20)}"},\n`)}{"k":"last"}]`,
  'western.csv': Buffer.from(
    `k,v\n${lines((id) => `${id > 23_000 ? 'café' : 'tea'},${String(id).padStart(30, '0')}\n`)}`,
    'latin1',
  ),
  'events.csv.gz': gzipSync(EVENTS),
  'faulty.csv': `k,v\n${lines((id) => (id % 3000 === 7 ? 'a,1,2\n' : id % 5000 === 9 ? 'a,many\n' : `${'k'.repeat(30)}${id % 5},${id}\n`))}`,
  'large.csv': `k,v\n${lines((id) => `${id % 3},${String(id).repeat(id % 2 ? 1 : 300_000)}\n`, 8)}`,
  'header.csv': 'k,v\n',
  ...Object.fromEntries([1, 2, 10, 11].map((day) => [`days/day=${day}/part-0.csv`, `k,v\nk${day % 3},${day}\nk9,0\n`])),
};

/** Each is some commands, of which the last is compared. The number is how many splits it must have at least. */
const CASES = [
  [3, 'partition events.csv --by k -o out'],
  [3, 'partition events.csv --by k,v -n 5 --sort v:desc --gzip --max-rows 2000 -o out'],
  [3, 'partition events.csv --by v -n 4 --range -o out'],
  [3, 'partition events.csv -n 7 -o out'],
  [3, 'partition events.csv --max-size 200KB -o out'],
  [3, 'partition late.ndjson --by k --drop-keys --to csv -o out'],
  [3, 'sort events.csv --by k'],
  [3, 'sort events.csv --by v:desc -n 4 -o out'],
  [2, 'sort large.csv --by k -o out.ndjson.gz'],
  [3, 'aggregate events.csv --by k --count --sum v --first id --last id --distinct v,note'],
  [3, 'aggregate events.csv --mean v --max id'],
  [3, 'aggregate marked.csv --by k --sum v -n 3 -o out'],
  [3, 'aggregate faulty.csv --by k --sum v --rejects rejects.ndjson'],
  [3, 'distinct events.csv --by k,note'],
  [3, 'distinct late.ndjson -n 2 -o out'],
  [3, 'join events.csv names.csv --on k --how full -o out.csv'],
  [3, 'join names.csv events.csv --on k --how right -n 4 -o out'],
  [3, 'subtract events.csv names.csv --on k'],
  [1, 'subtract events.csv events.csv.gz'],
  [1, 'sort array.json --by k'],
  [1, 'distinct western.csv --by k'],
  [2, 'aggregate days events.csv.gz names.csv --by k --distinct day'],
  [0, 'aggregate header.csv --count'],
  [0, 'partition header.csv --by k -n 3 -o out'],
  [3, 'partition events.csv --by k -n 1 -o out', 'sort out --by v -n 2 -o out --mode overwrite'],
  [3, 'sort events.csv --by v -n 3 -o out', 'sort events.csv --by v -n 3 -o out --mode append'],
  [1, 'partition events.csv --by k -o out', 'partition events.csv.gz --by k --sort v -o out --mode replace-partitions'],
];

function outcome(folder, { status, stdout, stderr }) {
  const { seconds, peakMemory, spilledBytes, ...stats } = JSON.parse(folder.read('stats.json'));
  const written = Object.entries(folder.tree('.', 'latin1')).filter(([path]) => !(path in FILES) && path !== 'stats.json');
  return { status, stdout, stderr: stderr.replace(/[\d.]+ s\n$/, ''), stats, written };
}

for (const [splits, ...commands] of CASES) {
  t.test(commands.join('; '), async (t) => {
    const [local, spark] = [withStandIn(t, FILES), withStandIn(t, FILES)];
    for (const folder of [local, spark]) for (const command of commands.slice(0, -1)) t.equal(folder.rpart(command).status, 0);
    const command = `${commands.at(-1)} --stats stats.json`;
    const run = spark.onSpark(command);
    t.equal(run.status, 0, 'it succeeds', { stderr: run.stderr });
    t.strictSame(outcome(spark, run), outcome(local, local.rpart(command)));
    t.ok(spark.submitted().splits >= splits, `it has ${splits} splits or more`);
    t.strictSame(fs.readdirSync(spark.tmp), [], 'nothing is left in --tmp');
  });
}

t.test('tasks that spill', async (t) => {
  const folder = withStandIn(t, FILES);
  folder.useInThisProcess();
  const events = folder.path('events.csv');
  const spark = { engine: 'spark', conf: 'spark.default.parallelism=3', memory: '64KB' };
  for (const [job, options] of [
    [aggregate, { input: events, by: 'k,v', last: 'id', distinct: 'note' }],
    [distinct, { input: events, by: 'k,v' }],
    [join, { left: events, right: events, on: 'id', how: 'full' }],
    [partition, { input: events, by: 'v' }],
  ]) {
    await job({ ...options, out: folder.path(job.name, 'local') });
    await job({ ...options, ...spark, out: folder.path(job.name, 'spark') });
    t.strictSame(folder.tree(`${job.name}/spark`), folder.tree(`${job.name}/local`), job.name);
  }
});
