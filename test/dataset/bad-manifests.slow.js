import fs from 'node:fs';
import { aggregate, cat, coalesceParts, inspect, lookup, partition, RpartError, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream } from '../support/jobs.js';

/** Copies of a JSON value, each with one thing in it replaced by nonsense. */
function* mutations(value) {
  yield* [null, -1, 2 ** 40, '', 'x', [], true].filter((other) => typeof other === typeof value || other === null);
  if (typeof value !== 'object' || value === null) return;
  for (const key of Object.keys(value))
    for (const other of mutations(value[key])) yield Object.assign(structuredClone(value), { [key]: other });
}

t.test('nonsense in any field gives a result or an RpartError', async (t) => {
  for (const layout of [{ dropKeys: true }, { partitions: 2, range: true, sort: 'v' }]) {
    const { path, read, write } = scratch(t);
    const input = path('out');
    await partition({ input: stream('k,v\na,1\nb,2\n'), by: 'k', out: input, ...layout });
    const jobs = [
      [cat],
      [verify],
      [inspect],
      [lookup, { values: 'a' }],
      [aggregate, { by: 'k' }],
      [coalesceParts, { partitions: 1, out: path('copy') }],
    ];
    const crashes = [];
    for (const manifest of mutations(JSON.parse(read('out/_manifest.json')))) {
      write({ 'out/_manifest.json': JSON.stringify(manifest) });
      for (const [job, options] of jobs) {
        const error = await printed(job, { input, memory: '1MB', ...options }).then(
          () => undefined,
          (caught) => caught,
        );
        if (error && !(error instanceof RpartError)) crashes.push(`${job.name}: ${error.message}: ${JSON.stringify(manifest)}`);
        if (error?.code === 'BAD_MANIFEST') break;
      }
      fs.rmSync(path('copy'), { recursive: true, force: true });
    }
    t.strictSame(crashes, []);
  }
});
