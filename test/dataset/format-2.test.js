// The fixtures have the features of format version 2 as it was first written. Every later version must read and extend them.
// The tests of Parquet have its fixture.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { aggregate, drop, lookup, partition, verify } from 'rpart';
import t from 'tap';
import { readTree, scratch } from '../support/command.js';
import { printed, stream } from '../support/jobs.js';
import { copyTree } from './steps.js';

const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

const DATASETS = {
  'named-merged-decimal': { features: ['names', 'mergedColumns', 'decimal'] },
  'coalesced-zstd': { features: ['zstd', 'coalescedHash'], options: { partitions: 8 } },
};

for (const [name, { features, options }] of Object.entries(DATASETS)) {
  t.test(name, async (t) => {
    const input = scratch(t).path('copy');
    copyTree(fixture(`format-2/${name}`), input);
    const manifest = JSON.parse(fs.readFileSync(`${input}/_manifest.json`));
    t.strictSame([manifest.version, Object.keys(manifest.features)], [2, features]);
    t.has(await verify({ input }), { rows: 3 });
    t.equal(JSON.parse((await printed(aggregate, { input, sum: 'v', to: 'ndjson' })).text).v_sum, 1253.5);

    await partition({ input: stream('k,v,note\nOslo,4,late\n'), by: 'k', ...options, out: input, mode: 'append' });
    await drop({ input, where: 'v = 1' });
    const { text } = await printed(lookup, { input, values: 'Oslo', select: 'note,k', to: 'csv' });
    t.equal(text, 'note,k\nnew,Oslo\nlate,Oslo\n');
  });
}

t.test('a dataset that uses nothing new has the bytes of version 1', async (t) => {
  const input = stream('id,k\n1,Oslo\n2,km/h\n3,10\n4,\n5,9.5\n6,Oslo\n7,NULL\n8,"up,\ndown"\n');
  const out = scratch(t).path('d');
  await partition({ input, by: 'k', dropKeys: true, out });
  t.strictSame(readTree(out), readTree(fixture('format-1/value-dropped-keys')));
});
