import assert from 'node:assert/strict';
import fc from 'fast-check';
import { partition } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { budgets, csvOf, groupsOf, HEADER, holds, inputOf, partRows, stream, table, tables } from '../support/jobs.js';

/** A file takes rows while they fit, and always its first. */
function cut(rows, { maxRows = Infinity, maxSize = Infinity }) {
  const head = csvOf(HEADER, []).length;
  const files = [];
  let room = -1;
  for (const row of rows) {
    const size = Buffer.byteLength(csvOf(row, []));
    if (size > room || files.at(-1).length === maxRows) room = files.push([]) && maxSize - head;
    files.at(-1).push(row);
    room -= size;
  }
  return files;
}

const caps = fc.constantFrom({ maxRows: 100 }, { maxSize: 20_000 }, { maxRows: 60, maxSize: 5000 });

await holds(t, 'alone, a cap cuts the input in order', [tables(), budgets, caps], async (shape, memory, cap) => {
  const [rows, out] = [table({ ...shape, count: shape.count + 1 }), scratch(t).path('out')];
  await partition({ input: inputOf(rows), out, memory, ...cap });
  assert.deepEqual(partRows(out), cut(rows, cap));
});

await holds(t, 'with a key, it cuts each partition', [tables(1500, [1, 4, 15]), budgets, caps], async (shape, memory, cap) => {
  const [rows, out] = [table(shape), scratch(t).path('out')];
  await partition({ input: inputOf(rows), by: 'k', out, memory, ...cap });
  assert.deepEqual(
    partRows(out).sort(),
    groupsOf(rows)
      .flatMap(([, group]) => cut(group, cap))
      .sort(),
  );
});

t.test('a row larger than the cap gets a file to itself', async (t) => {
  const folder = scratch(t);
  await partition({ input: stream('k\na\nb\nlong row\nc\n'), maxSize: 6, out: folder.path('out') });
  t.strictSame(Object.values(folder.parts('out')), ['k\na\nb\n', 'k\nlong row\n', 'k\nc\n']);
});

t.test("a numbered partition's later files sort after its first", async (t) => {
  const folder = scratch(t);
  await partition({ input: stream('k\n1\n2\n3\n'), partitions: 2, maxRows: 1, out: folder.path('out') });
  t.strictSame(Object.entries(folder.parts('out')), [
    ['part-00000.csv', 'k\n1\n'],
    ['part-00000_00001.csv', 'k\n3\n'],
    ['part-00001.csv', 'k\n2\n'],
  ]);
});

t.test('the size counts before compression', async (t) => {
  const out = scratch(t).path('out');
  t.match(await partition({ input: stream(`k\n${'a\n'.repeat(3000)}`), maxSize: 2002, gzip: true, out }), { filesWritten: 3 });
});
