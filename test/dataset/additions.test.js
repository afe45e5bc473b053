// Rows that are added to a dataset, and that are not quite like those in it.
import { aggregate, cat, coalesceParts, join, lookup, readRecords, sort, verify } from 'rpart';
import t from 'tap';
import { printed, rowsOf, stream } from '../support/jobs.js';
import { datasetIn } from './support.js';

const MERGE = { mergeColumns: true };
const numbers = (from, to) => `k\n${Array.from({ length: to - from }, (_, index) => `${from + index}\n`).join('')}`;

t.test('columns come and go, and old files stay as they are', async (t) => {
  const { put, append, files, text, manifest, out } = datasetIn(t);
  await put('k,v\na,1\n');
  await append('w,k\nx,a\n', MERGE);
  await append('k,z,v\nb,y,2\n', MERGE);
  t.strictSame(Object.values(files()), ['k,v\na,1\n', 'k,v,w\na,,x\n', 'k,v,w,z\nb,2,,y\n']);
  const whole = 'k,v,w,z\na,1,,\na,,x,\nb,2,,y\n';
  t.has(await printed(cat, { input: out, strict: true }), { text: whole });
  t.equal((await printed(cat, { input: out, where: 'w is null', select: 'z,k' })).text, 'z,k\n,a\ny,b\n');
  t.equal((await printed(aggregate, { input: out, by: 'w' })).text, 'w,count\nx,1\n,2\n');
  t.equal((await printed(join, { left: stream('k\na\n'), right: out, on: 'k' })).text, 'k,v,w,z\na,1,,\na,,x,\n');
  t.strictSame(
    (await readRecords(out).toArray()).map(({ k, w }) => `${k}${w}`),
    ['a', 'ax', 'b'],
  );
  await verify({ input: out });
  t.equal(manifest().version, 2);
  await coalesceParts({ input: out, partitions: 1 });
  t.strictSame([await text(), manifest().version], [whole, 1], 'coalescing writes every file anew with all the columns');
});

t.test('a column that is left out stays empty, though the input has it', async (t) => {
  const { put, append, text } = datasetIn(t);
  await put('k,secret\na,1\n');
  await append('k,secret\nb,2\n', { ...MERGE, exclude: 'secret' });
  t.equal(await text(), 'k,secret\na,1\nb,\n');
});

t.test('so it is with the rows that a job makes', async (t) => {
  const { out, text } = datasetIn(t);
  await aggregate({ input: stream('k,v\na,1\n'), by: 'k', sum: 'v', out });
  await aggregate({ input: stream('K;v\nb;2\n'), by: 'k', max: 'v', sum: 'v', out, mode: 'append', ...MERGE });
  t.equal(await text(), 'k,v_sum,v_max\na,1,\nb,2,2\n');
});

t.test("appended rows take the dataset's separator, quoting and spelling", async (t) => {
  for (const options of [{}, { dropKeys: true }, { partitions: 1 }, { partitions: 1, range: true }]) {
    const { put, append, text, manifest, files } = datasetIn(t, { by: 'k', ...options });
    await put('Note;K\n"say \\"hi\\"";a\n', { escape: '\\' });
    const { partitioner } = manifest();
    await append('k,note\nb,"x;""y"""\n');
    t.equal(await text(), 'Note;K\n"say \\"hi\\"";a\n"x;\\"y\\"";b\n');
    t.has(manifest(), { version: 1, partitioner });
    t.match(Object.values(files()), [/^Note/, /^Note/]);
  }
});

t.test('a dataset with no quoting takes only the cells that it can hold', async (t) => {
  const { put, append, text } = datasetIn(t);
  await put('k\tv\na\t5" nail\n', { noQuote: true });
  await append('k,v\nb,"x, ""y"""\n');
  for (const cell of ['"x\ty"', '"x\ny"'])
    await t.rejects(append(`k,v\nc,${cell}\n`), { code: 'BAD_VALUE', message: /no quoting/ });
  t.equal(await text(), 'k\tv\na\t5" nail\nb\tx, "y"\n');
});

t.test('a refusal says what differs, and never suggests overwriting', async (t) => {
  const { put, append } = datasetIn(t);
  await put('k,v\na,1\n', { decimal: ',' });
  for (const [rows, options, expected] of [
    ['k,w\na,1\n', {}, /have "w", which .* lacks, and the new rows lack "v", .*--merge-columns/],
    ['{"k":"a"}\n', MERGE, /the new rows are ndjson; --to csv converts them$/],
    ['k,v\na,1\n', { to: 'tsv' }, /same format/],
    ['k,v\na,1\n', { by: 'v' }, /by value of "k", and the new rows are by value of "v"$/],
    ['k,v\na,1\n', { decimal: '.' }, /same decimal mark/],
  ]) {
    const { code, message } = await append(rows, options).catch((error) => error);
    t.match({ code, message }, { code: 'DATASET_MISMATCH', message: expected });
    t.notMatch(message, /overwrite/);
  }
  await t.rejects(put('k,v\na,1\n', { ...MERGE, mode: 'overwrite' }), { code: 'BAD_OPTION' });
});

t.test('a stated decimal mark is remembered, and passed on', async (t) => {
  const { put, append, out, path } = datasetIn(t);
  await put('k;v\na;1.250\n', { decimal: ',', to: 'csv' });
  await append('k,v\nb,2.500\n');
  await sort({ input: out, by: 'k', out: path('copy') });
  for (const input of [out, path('copy')]) t.equal((await printed(aggregate, { input, sum: 'v' })).text, 'v_sum\n3750\n');
  t.equal((await printed(cat, { input: out, where: 'v > 2000' })).text, 'k,v\nb,2.500\n');
  t.equal((await printed(aggregate, { input: out, sum: 'v', decimal: '.' })).text, 'v_sum\n3.75\n', 'the flag comes first');
});

t.test('coalesced hash parts keep their key through appends and further coalescing', async (t) => {
  const { put, append, out, text, manifest } = datasetIn(t, { by: 'k', partitions: 8, maxRows: 3 });
  await put(numbers(0, 30));
  const steps = [{ partitions: 10 }, { size: 30 }, { partitions: 3 }, { size: '1KB' }];
  for (const [index, goal] of steps.entries()) {
    await coalesceParts({ input: out, ...goal });
    const { files } = manifest();
    if (goal.partitions) t.equal(files.length, goal.partitions);
    // -n may count the parts as they were, or as they are.
    await append(numbers(30 + index * 5, 35 + index * 5), { partitions: index % 2 ? 8 : files.at(-1).partition + 1 });
    const keys = rowsOf(await text()).flat();
    const found = await Promise.all(
      keys.filter((key) => key % 5 === 0).map(async (values) => (await printed(lookup, { input: out, values })).rowsOut),
    );
    t.strictSame([keys.length, new Set(found)], [35 + index * 5, new Set([1])]);
    if (index !== 2) continue;
    const pruned = await printed(cat, { input: out, where: "k = '41'" });
    t.ok(pruned.rowsOut === 1 && pruned.filesRead < manifest().files.length);
    t.has(await printed(aggregate, { input: out, by: 'k' }), { shuffles: 0, rowsOut: keys.length });
  }
});

t.test('rows that pile into one end of the ranges get a hint', async (t) => {
  const hints = [];
  const { put, append } = datasetIn(t, { by: 'k', partitions: 4, range: true, strict: true, onHint: (hint) => hints.push(hint) });
  await put(numbers(0, 40));
  await append(numbers(0, 40));
  await append(numbers(40, 42));
  t.notMatch(hints.join(), /pile/);
  await append(numbers(42, 100));
  t.match(hints.at(-1), /pile into the last range .* 80 rows of 140/);
});

t.test('-n is at most 1,048,576', async (t) => {
  await t.rejects(datasetIn(t).put('k\na\n', { partitions: 2 ** 20 + 1 }), { code: 'BAD_OPTION', message: /up to 1048576/ });
});
