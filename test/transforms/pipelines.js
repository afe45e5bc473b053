// Random pipelines, and ways to run them that must not change their outcome.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import * as r from 'rpart';

// biome-ignore format: a line for each kind
const TEXTS = [
  'a', 'b', 'B', '', ' ', ' a', 'a b ', '\t', 'é', 'e\u0301', '東京', '😀', 'a longer cell than a slice copies',
  'x,y', 'say "hi"', '"', 'two\nlines', 'a;b', 'a\tb', '\\', '\0', '\x01', '=1+1', '-x', 'true',
];
const NUMBERS = ['1', '2', '10', '-3.5', '007', '1e3', '0', '', '1.250', '2.50', ' 4 ', '9007199254740993'];
const ODD_NUMBERS = ['1,250', '0,5', '$5', '€6', 'n/a', '2024-01-02'];
// biome-ignore format: a line for each kind
const TOKENS = [
  '1', '-2', '0', '-0', '1.0', '1.5', '0.0000001', '1e3', '1e999', '12345678901234567890', '0.1234567890123456789', 'NaN',
  'true', 'null', '"\\u00e9"', '"a\\/b"', '"\\ud800"', '[]', '[1, "a"]', '{"k":1,"k":2}', '{"b":{"1":0,"0":1}}',
];

const text = fc.constantFrom(...TEXTS);
const number = fc.oneof({ weight: 30, arbitrary: fc.constantFrom(...NUMBERS) }, fc.constantFrom(...ODD_NUMBERS));
const rows = (cell) => fc.array(fc.tuple(cell(text), cell(number), cell(text)), { minLength: 1, maxLength: 40, size: 'max' });
const header = fc.constantFrom(['k', 'n', 'v'], ['k', 'n', 'v'], ['K', 'n', '2024'], ['k', 'n', '__proto__'], ['v', 'n', 'k']);

const csv = fc
  .tuple(
    header,
    rows((cell) => cell),
    fc.constantFrom(',', ',', ';', '\t'),
    fc.boolean(),
  )
  .map(([names, cells, delimiter, quotesAll]) => {
    const quote = (cell) =>
      quotesAll || /["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
    const line = (row) => `${row.map(quote).join(delimiter)}\n`;
    return { head: line(names), body: cells.map(line).join(''), options: { format: 'csv', delimiter, header: true } };
  });

const token = (cell) =>
  fc.oneof({ weight: 8, arbitrary: cell.map((value) => JSON.stringify(value)) }, fc.constantFrom(...TOKENS));
const json = fc.tuple(header, rows(token), fc.constantFrom(',', ',', ', '), fc.nat(80)).map(([names, cells, comma, short]) => {
  const line = (row, index) =>
    `{${row
      .slice(index === short ? 1 : 0)
      .map((cell, at) => `"${names[at + (index === short)]}":${cell}`)
      .join(comma)}}\n`;
  return { head: '', body: cells.map(line).join(''), options: { format: 'ndjson' } };
});

/** A step is its name and its arguments, so that a failing case can be read. */
const step = (name, ...args) => fc.tuple(fc.constant(name), ...args);
const oneOf = fc.constantFrom;
const count = oneOf(1, 2, 5);
const order = oneOf('n', 'n:desc', 'n:num', 'k,n:desc', 'k:natural', 'k:text:desc', '2', 'n:date', 'nope');

const keying = fc.oneof({ weight: 4, arbitrary: step('keyBy', oneOf('k', 'k', 'n', 'k,n', '1', 'K')) }, step('keyByFunction'));
const moving = fc.oneof(
  step('partitionBy', count),
  step('partitionByHash', count, oneOf('java', 'murmur3')),
  step('partitionByRange'),
  step('repartition', count),
  step('coalesce', count),
  step('sortByOrder', order, fc.boolean()),
  step('sortByOwnKey', fc.boolean()),
  step('repartitionAndSort', count, order),
  step('sortByKey', count, fc.boolean()),
  step('rekey', oneOf('n', 'k')),
);
const calling = fc.oneof(
  step('mapValues', oneOf('typed', 'nested', 'scalar', 'growing', 'bare')),
  step('filter'),
  step('flatMap'),
  step('mapAsync'),
  step('sortByFunction'),
  step('sortByCompare'),
  step('distinctByKey'),
  step('reduceByKey'),
  step('groupByKey'),
  step('joinByKey', oneOf('inner', 'full')),
  step('subtractByKey'),
);
const writing = fc.record(
  {
    format: oneOf('csv', 'csv', 'tsv', 'ndjson'),
    delimiter: oneOf(undefined, undefined, undefined, '|', '¦'),
    columns: oneOf(undefined, undefined, undefined, ['n', 'k'], ['other', 'n']),
    escapeFormulas: oneOf(false, false, true),
  },
  { noNullPrototype: true },
);
const layout = oneOf({}, {}, {}, { by: 'k' }, { by: 'n,k', exactKeys: true }, { by: 'k', dropKeys: true }, { maxRows: 7 });
const ending = fc.oneof(
  { weight: 4, arbitrary: step('writeParts', writing, layout) },
  step('formatRecords', writing),
  step('collect'),
);

export const pipelines = fc.record({
  input: fc.oneof({ weight: 2, arbitrary: csv }, json),
  steps: fc
    .tuple(keying, fc.array(fc.oneof({ weight: 2, arbitrary: moving }, calling), { maxLength: 3 }))
    .map(([first, rest]) => [first, ...rest]),
  ending,
});

const length = (value) => String(value?.n ?? '').length;
const VALUES = {
  typed: (value) => ({ k: value.k ?? null, n: length(value) / 2, odd: length(value) % 2 === 1 || null }),
  nested: (value) => ({ n: value.n, list: [value.k, { deep: 1 }] }),
  scalar: length,
  growing: (value) => (length(value) === 2 ? { ...value, late: 'x' } : value),
  bare: (value) => Object.assign(Object.create(null), value),
};
const OTHER = ['a', 'a', '1', null, 'é', 'unmatched'].map((key, value) => ({ key, value }));

const STAGES = {
  keyBy: (_, by) => r.keyBy(by),
  keyByFunction: () => r.keyBy(length),
  partitionBy: (_, n) => r.partitionBy(n),
  partitionByHash: (_, n, hash) => r.partitionBy(r.hashPartitioner(n, { hash })),
  partitionByRange: () => r.partitionBy(r.rangePartitioner(['2', 'a'])),
  repartition: (_, n) => r.repartition(n),
  coalesce: (_, n) => r.coalesce(n),
  sortByOrder: (spill, by, descending) => r.sortWithinPartition({ ...spill, by, descending }),
  sortByOwnKey: (spill, descending) => r.sortWithinPartition({ ...spill, descending }),
  repartitionAndSort: (spill, n, by) => r.repartitionAndSortWithinPartitions(n, { ...spill, by }),
  sortByKey: (spill, partitions, descending) => r.sortByKey({ ...spill, partitions, descending }),
  rekey: (_, by) => [r.values(), r.keyBy(by)],
  mapValues: (_, kind) => r.mapValues(VALUES[kind]),
  filter: () => r.filter(({ value }) => length(value) !== 1),
  flatMap: () => r.flatMap((entry) => Array(length(entry.value) % 3).fill(entry)),
  mapAsync: () => r.mapAsync(async (entry) => entry, { concurrency: 3 }),
  sortByFunction: (spill) => r.sortWithinPartition({ ...spill, by: (value) => -length(value) }),
  sortByCompare: (spill) => r.sortWithinPartition({ ...spill, compare: (a, b) => length(a.value) - length(b.value) }),
  distinctByKey: (spill) => r.distinctByKey(spill),
  reduceByKey: (spill) => r.reduceByKey((a, b) => (length(b) > length(a) ? b : a), spill),
  groupByKey: (spill) => [r.groupByKey(spill), r.mapValues((values) => values.at(-1))],
  joinByKey: (spill, how) => [r.joinByKey(OTHER, { ...spill, how }), r.mapValues(([left, right]) => ({ ...left, right }))],
  subtractByKey: (spill) => r.subtractByKey(OTHER, spill),
};

function filesIn(directory) {
  const names = fs.readdirSync(directory, { recursive: true }).filter((name) => fs.statSync(join(directory, name)).isFile());
  return Object.fromEntries(names.sort().map((name) => [name, fs.readFileSync(join(directory, name), 'utf8')]));
}

/** The last streams of a pipeline, and what gives its result. */
function endOf([name, options, layout], out, spill) {
  if (name === 'writeParts') {
    const parts = r.writeParts(out, { ...options, ...layout, ...spill });
    return { last: [parts], result: () => ({ files: filesIn(out), rows: parts.stats.rowsOut }) };
  }
  const chunks = [];
  async function collect(source) {
    for await (const chunk of source) chunks.push(chunk);
  }
  if (name === 'collect') return { last: [collect], result: () => ({ chunks }) };
  return { last: [r.values(), r.formatRecords(options), collect], result: () => ({ text: Buffer.concat(chunks).toString() }) };
}

/** Runs a pipeline, with the streams that `arrange` makes of its own, and resolves to its result or its error. */
async function outcomeOf({ input: { head, body, options }, steps, ending }, { tmp, copies, memory, arrange }) {
  const out = join(tmp, 'out');
  const spill = { memory, tmp };
  try {
    const { last, result } = endOf(ending, out, spill);
    const source = r.readRecords([Buffer.from(head + body), Buffer.from(head + body.repeat(copies))], options);
    await pipeline(arrange([source, ...steps.flatMap(([name, ...args]) => STAGES[name](spill, ...args)), ...last]));
    return result();
  } catch (error) {
    if (!(error instanceof r.RpartError)) throw error;
    assert.deepEqual(fs.readdirSync(tmp), [], 'nothing is left');
    return { code: error.code, message: error.message };
  } finally {
    fs.rmSync(out, { recursive: true, force: true });
  }
}

const together = (streams) => streams;
const apart = (streams) =>
  streams.flatMap((stream, index) => (index === 0 ? [stream] : [new PassThrough({ objectMode: true }), stream]));
const chained = (streams) => [r.chain(...streams.slice(0, -1)), streams.at(-1)];

/** Somebody reads one of the streams for its first few chunks, so that its neighbour gets objects first and rows later. */
const watched = (at) => (streams) => {
  const stream = streams[at % (streams.length - 1)];
  let left = 3;
  const watch = () => --left === 0 && stream.off('data', watch);
  if (typeof streams[(at % (streams.length - 1)) + 1] !== 'function') stream.on('data', watch);
  return streams;
};

/** `copies` is how often the second input repeats the first one's rows. */
export async function checkShortcuts(description, { tmp, copies, memories, at }) {
  const expected = await outcomeOf(description, { tmp, copies, memory: '64MB', arrange: apart });
  const [large, small] = memories;
  for (const [memory, arrange] of [
    [large, together],
    [small, chained],
    [large, watched(at)],
    [small, apart],
  ]) {
    const outcome = await outcomeOf(description, { tmp, copies, memory, arrange });
    // Of two faults, the one that is met first depends on how much the streams between them hold.
    if (expected.code && outcome.code && expected.message !== outcome.message && description.steps.length > 2) continue;
    assert.deepEqual(outcome, expected);
  }
}
