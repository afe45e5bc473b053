// `signal` and `onProgress`, for every job.
import * as rpart from 'rpart';
import t from 'tap';
import { listTree, scratch } from '../support/command.js';
import { csvOf, HEADER, table } from '../support/jobs.js';

const folder = scratch(t, { 'in.csv': csvOf(HEADER, table({ count: 3000, keys: 200 })) });
const [file, dataset, out] = ['in.csv', 'parts', 'out'].map((name) => folder.path(name));
await rpart.partition({ input: file, by: 'k', out: dataset });
const before = folder.list();

const FUNCTIONS = { ...rpart };
const JOBS = {
  partition: { input: file, by: 'k', sort: 'n' },
  sort: { input: file, by: 'n' },
  aggregate: { input: dataset, by: 'k' },
  distinct: { input: file },
  join: { left: dataset, right: dataset, on: 'k' },
  subtract: { left: file, right: dataset, on: 'id' },
  coalesceParts: { input: dataset, partitions: 1, to: 'tsv' },
  cat: { input: dataset },
  lookup: { input: dataset, values: 'a' },
  each: { input: dataset, command: ['true'] },
  inspect: { input: dataset },
  verify: { input: dataset },
};

for (const [name, options] of Object.entries(JOBS)) {
  const run = (more) => FUNCTIONS[name]({ ...options, out, memory: '64KB', tmp: folder.tmp, ...more });
  t.test(name, async (t) => {
    await t.rejects(run({ signal: AbortSignal.abort() }), { code: 'ABORT_ERR' });
    t.strictSame([folder.list(), listTree(folder.tmp)], [before, []]);

    const reports = [];
    const { rowsIn, rowsOut, seconds } = await run({ onProgress: (progress) => reports.push(progress) });
    folder.shell('rm -r out');
    t.has(reports.at(-1), { phase: 'done', rows: rowsIn, rowsOut });
    t.ok(reports.length <= 10 + 10 * seconds, `${reports.length} reports, and not one for each part`);
  });
}

t.test('what a hook throws reaches the caller, with nothing published', async (t) => {
  const error = new Error('from the hook');
  const onProgress = () => {
    throw error;
  };
  t.equal(await rpart.partition({ ...JOBS.partition, out, onProgress }).catch((thrown) => thrown), error);
  t.strictSame(folder.list(), before);
});
