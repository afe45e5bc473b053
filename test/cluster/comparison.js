// Runs commands on one machine and as Spark tasks, and compares what they write, say and count.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { EVENTS, lines, withStandIn } from './support.js';

export const FILES = {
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

function outcome(folder, { status, stdout, stderr }) {
  const { seconds, peakMemory, spilledBytes, ...stats } = JSON.parse(folder.read('stats.json'));
  const written = Object.entries(folder.tree('.', 'latin1')).filter(([path]) => !(path in FILES) && path !== 'stats.json');
  return { status, stdout, stderr: stderr.replace(/[\d.]+ s\n$/, ''), stats, written };
}

/** A case is the least number of splits, then some commands, of which the last is compared. */
export function compareEngines(t, cases) {
  for (const [splits, ...commands] of cases) {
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
}
