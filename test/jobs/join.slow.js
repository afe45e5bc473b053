import { join } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { inputOf, table } from '../support/jobs.js';

// The smaller the budget, the more pieces are split again, and the hot key's is left to be sorted.
for (const partitions of [undefined, 3]) {
  t.test(`a hot key among many gives the same ${partitions ? 'parts' : 'file'} at any budget`, async (t) => {
    const left = table({ count: 4000, keys: 9000, seed: 2 }).concat([['hot', '1', 'x', '']]);
    const right = table({ count: 9000, keys: 9000, seed: 3 }).map((row, id) => (id % 3 ? row : ['hot', ...row.slice(1)]));
    const folder = scratch(t);
    const written = async (memory) => {
      const out = folder.path(partitions ? memory : `${memory}.csv`);
      const stats = await join({ left: inputOf(left), right: inputOf(right), on: 'k', how: 'full', out, partitions, memory });
      t.equal(stats.spilledBytes > 0, memory !== '64MB');
      return partitions ? folder.parts(memory) : folder.read(`${memory}.csv`);
    };
    const whole = await written('64MB');
    for (const memory of ['64KB', '200KB', '600KB']) t.strictSame(await written(memory), whole, memory);
  });
}
