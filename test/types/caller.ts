// A strict caller of the published types. It is compiled and never run.
import { Readable, type Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import * as rpart from 'rpart';
import { typed } from './typed.js';

interface Score {
  name: string;
  score: number;
}

class Tally {
  constructor(readonly total: number) {}
}

declare const scores: Score[];
declare const cities: AsyncIterable<rpart.Entry<string, string>>;

const add = (a: number, b: number): number => a + b;
const parity: rpart.Partitioner<number> = { numPartitions: 2, getPartition: (key) => key % 2 };

await pipeline(
  Readable.from(scores),
  rpart.keyBy((row: Score) => row.name),
  rpart.mapValues((row: Score) => row.score),
  rpart.partitionBy(8),
  rpart.reduceByKey(add, { memory: '1MB', partitioner: rpart.hashPartitioner(2), signal: AbortSignal.abort() }),
  rpart.sortWithinPartition({ by: 'value:desc' }),
  rpart.coalesce(1),
  new Writable({ objectMode: true }),
);

await pipeline(
  rpart.readRecords('scores.csv'),
  rpart.keyBy('class'),
  rpart.partitionBy(8),
  rpart.sortWithinPartition({ by: 'score:desc', memory: '64MB' }),
  rpart.writeParts('by-class', { format: 'csv', record: ({ key, value }) => ({ key, name: value.name }) }),
);
await pipeline(process.stdin, rpart.parseRecords(), rpart.formatRecords({ format: 'tsv' }), process.stdout);
for await (const row of rpart.readRecords<Score>(process.stdin)) typed<Score>()(row);
for await (const { value } of rpart.readParts<Score>('by-class')) typed<Score>()(value);
typed<rpart.Stats>()(
  await rpart.partition({ input: 'scores.csv', by: ['class'], partitions: 8, sort: 'score:desc', out: 'parts' }),
);

const total = await pipeline(scores, rpart.keyBy('name'), rpart.values<Score>(), async (rows) => {
  let sum = 0;
  for await (const row of rows) {
    typed<Score>()(row);
    sum += row.score;
  }
  return sum;
});
typed<number>()(total);

for await (const { key, value } of Readable.from(scores).pipe(rpart.keyBy((row: Score) => row.score))) {
  typed<number>()(key);
  typed<Score>()(value);
}
for await (const { key } of rpart.keyBy('name')) typed<string | null>()(key);
for await (const { key } of rpart.keyBy(['name', 'score'])) typed<(string | null)[]>()(key);
for await (const { value } of rpart.foldByKey(0, (a, b) => a + b)) typed<number>()(value);
for await (const { value } of rpart.groupByKey<string, Score>()) typed<Score[]>()(value);
for await (const { value } of rpart.cogroup([cities, [{ key: 'a', value: 1 }]])) typed<[unknown[], string[], number[]]>()(value);
for await (const { value } of rpart.joinByKey<string, Score, string>(cities)) typed<[Score, string]>()(value);
for await (const { value } of rpart.joinByKey(cities, { how: 'left' })) typed<string | undefined>()(value[1]);

const sums = rpart.combineByKey(
  (row: Score) => ({ sum: row.score, count: 1 }),
  ({ sum, count }, row) => ({ sum: sum + row.score, count: count + 1 }),
  (a, b) => ({ sum: a.sum + b.sum, count: a.count + b.count }),
);
for await (const { value } of sums) typed<{ sum: number; count: number }>()(value);

const codec: rpart.Codec<Tally> = { encode: ({ total }) => String(total), decode: (text) => new Tally(Number(text)) };
const tallies = rpart.aggregateByKey(
  new Tally(0),
  (tally, row: Score) => new Tally(tally.total + row.score),
  (a, b) => new Tally(a.total + b.total),
  { codec },
);
for await (const { value } of tallies) typed<Tally>()(value);

const counts = rpart.mapGroups(async (rows: AsyncIterable<Score>, name: string) => {
  for await (const row of rows) if (row.name !== name) return false;
  return true;
});
for await (const entry of counts) typed<rpart.Entry<string, boolean>>()(entry);

const names = rpart.mapPartitions(async function* (entries: AsyncIterable<rpart.Entry<string, Score>>, partition) {
  for await (const { value } of entries) yield `${partition} ${value.name}`;
});
for await (const name of names) typed<string>()(name);

export const transforms: Transform[] = [
  rpart.partitionBy(parity),
  rpart.partitionBy(rpart.rangePartitioner(rpart.sampleBounds(['a', 'b'], 2))),
  rpart.repartition(2),
  rpart.repartitionAndSortWithinPartitions(parity, { compare: (a, b) => b.key - a.key }),
  rpart.sortWithinPartition({ by: (row: Score) => [row.score, row.name], descending: true }),
  rpart.sortByKey({ partitions: 4, codec }),
  rpart.joinByKey(Readable.from([]), { how: 'full' }),
  rpart.joinByKey(Readable.from(scores).pipe(rpart.keyBy('name'))),
  rpart.subtractByKey(cities),
  rpart.distinctByKey(),
  // @ts-expect-error An object is not a key.
  rpart.keyBy((row: Score) => row),
  // @ts-expect-error There is no such join.
  rpart.joinByKey(cities, { how: 'outer' }),
];
