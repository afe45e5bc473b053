import { createHash } from 'node:crypto';
import { aggregate, distinct, join, partition, sort, subtract } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { csvOf, HEADER, table } from '../support/jobs.js';

// Workers start only on an input of more than 8 MB.
const folder = scratch(t, {
  'big.csv': csvOf(HEADER, table({ count: 130_000, keys: 40_000 })),
  'small.csv': csvOf(HEADER, table({ count: 20_000, keys: 40_000, seed: 2 })),
  'few-keys.csv': csvOf(HEADER, table({ count: 40_000, keys: 20, seed: 3 })),
});
const input = folder.path('big.csv');
const RESOURCES = [
  { threads: 1, memory: '256MB' },
  { threads: 3, memory: '256MB' },
  { threads: 2, memory: '1MB' },
];
const JOBS = {
  'hash parts with gzip': [partition, { input, by: 'k', partitions: 3, gzip: true }],
  'dealt parts with a cap': [partition, { input, partitions: 3, maxSize: '1MB', to: 'ndjson' }],
  'sorted ranges': [sort, { input, by: 'k,n:desc', partitions: 4 }],
  aggregate: [aggregate, { input, by: 'k', sum: 'n', first: 'id', last: 'id', partitions: 2 }],
  distinct: [distinct, { input, by: 'k' }],
  'full join': [join, { input: [input, folder.path('small.csv')], on: 'k', how: 'full', partitions: 2 }],
  'a join with thousands of matches per row': [join, { input: [input, folder.path('few-keys.csv')], on: 'k', how: 'left' }],
  subtract: [subtract, { input: [input, folder.path('small.csv')], on: 'k' }],
};

t.ok(folder.read('big.csv').length > 9 * 2 ** 20);

for (const [name, [job, options]] of Object.entries(JOBS)) {
  t.test(`${name}: the same bytes for any threads and memory`, async (t) => {
    const digests = [];
    for (const resources of RESOURCES) {
      const out = scratch(t);
      await job({ ...options, ...resources, out: out.cwd, tmp: out.tmp });
      digests.push(
        Object.entries(out.tree('.', null)).map(([path, bytes]) => `${path} ${createHash('sha1').update(bytes).digest('hex')}`),
      );
    }
    for (const digest of digests.slice(1)) t.strictSame(digest, digests[0]);
  });
}
