import { aggregate } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { csvOf, HEADER, printed, stream, table } from '../support/jobs.js';

t.test('keys that hardly repeat are spilled by several threads, and first and last still hold', async (t) => {
  const keys = 700_000;
  const keyOf = (id) => `key${String(id % keys).padStart(6, '0')}`;
  const input = stream(`k,id\n${Array.from({ length: 2 * keys }, (_, id) => `${keyOf(id)},${id}\n`).join('')}`);
  const result = await printed(aggregate, { input, by: 'k', first: 'id', last: 'id', memory: '33MB', threads: 2 });
  t.ok(result.spilledBytes > 0);
  t.ok(
    result.text ===
      `k,id_first,id_last\n${Array.from({ length: keys }, (_, id) => `${keyOf(id)},${id},${id + keys}\n`).join('')}`,
  );
});

t.test('every function gives the same bytes from one table as from several that spill', async (t) => {
  const csv = csvOf(HEADER, table({ count: 300_000, keys: 200_000 }));
  const functions = {
    sum: 'n',
    mean: 'n',
    median: 'n',
    percentile: 'n:10',
    max: 'n,pad',
    first: 'n',
    last: 'pad',
    distinct: 'n',
  };
  const run = (resources) => printed(aggregate, { input: stream(csv), by: 'k', ...functions, ...resources });
  const folder = scratch(t, { 'in.csv': csv });
  const several = await run({ input: folder.path('in.csv'), memory: '25MB', threads: 3 });
  t.ok(several.spilledBytes > 0);
  t.ok(several.text === (await run({ threads: 1 })).text);
});
