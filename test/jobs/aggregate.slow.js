import { aggregate } from 'rpart';
import t from 'tap';
import { printed, stream } from '../support/jobs.js';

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
