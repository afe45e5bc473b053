// Jobs that spill on several threads, with runs of several files, and jobs on records of megabytes.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join, sort, subtract } from 'rpart';
import t from 'tap';
import { listTree, scratch } from '../support/command.js';

const MB = 2 ** 20;

function linesOf(header, count, lineOf) {
  return `${header}\n${Array.from({ length: count }, (_, id) => `${lineOf(id)}\n`).join('')}`;
}

t.test('spilling changes no byte', async (t) => {
  // One key in the middle has more matches than a buffer holds, and comes on several left rows in turn.
  const hotOr = (isHot, key) => (isHot ? 'hot' : key);
  const folder = scratch(t, {
    'left.csv': linesOf(
      'k,a',
      150_000,
      (id) => `${hotOr(id >> 2 === 9000, ((id >> 1) * 7919) % 200_003)},${id}${'l'.repeat(id % 90)}`,
    ),
    'right.csv': linesOf('k,b', 300_000, (id) => `${hotOr(id % 3 === 0, (id * 31) % 250_007)},${id}${'r'.repeat(id % 150)}`),
  });
  const sides = { left: folder.path('left.csv'), right: folder.path('right.csv'), on: 'k' };
  const jobs = {
    sort: [sort, { input: sides.right, by: 'k' }],
    'full join': [join, { ...sides, how: 'full' }],
    subtract: [subtract, sides],
  };
  for (const [name, [job, options]] of Object.entries(jobs)) {
    const out = folder.path('out.csv');
    async function run(memory, threads) {
      const { spilledBytes } = await job({ ...options, memory, threads, out, tmp: folder.tmp });
      const digest = createHash('sha1').update(fs.readFileSync(out)).digest('hex');
      fs.rmSync(out);
      return { digest, hasSpilled: spilledBytes > 0 };
    }
    const { digest, hasSpilled } = await run('256MB', 1);
    t.notOk(hasSpilled, `${name} fits in 256MB`);
    t.strictSame(await run('4MB', 2), { digest, hasSpilled: true }, `${name} in 4MB`);
    t.equal((await run('20MB', 3)).digest, digest, `${name} in 20MB`);
  }
  t.strictSame(listTree(folder.tmp), []);
});

t.test('records of 3 MB stay within --memory', async (t) => {
  const count = 50;
  const folder = scratch(t, {
    'in.csv': linesOf('id,note', count, (id) => `${id},${String((id * 7) % count).padEnd(3 * MB, '-')}`),
  });
  for (const line of ['sort in.csv --by note', 'join in.csv in.csv --on id', 'distinct in.csv']) {
    t.equal(folder.shell(`rpart ${line} --memory 192MB --threads 2 --stats stats.json > /dev/null`).status, 0, line);
    const { rowsOut, peakMemory } = JSON.parse(folder.read('stats.json'));
    t.equal(rowsOut, count);
    t.ok(peakMemory <= 192 * MB, `it took ${Math.round(peakMemory / MB)} MB`);
  }
});

t.test('a join of 100,000 columns gives each of them a name of its own', async (t) => {
  const names = Array.from({ length: 100_000 }, (_, index) => `c${index}`);
  const cells = names.map((_, index) => index % 10).join();
  const folder = scratch(t, { 'in.csv': `k,${names}\n1,${cells}\n` });
  t.equal(folder.shell('rpart join in.csv in.csv --on k -o out.csv').status, 0);
  t.ok(folder.read('out.csv') === `k,${names},${names.map((name) => `${name}_right`)}\n1,${cells},${cells}\n`);
});
