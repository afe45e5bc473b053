// Types flow through a chain. It is compiled and never run.
import { createReadStream } from 'node:fs';
import { PassThrough, Readable, type Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { TransformStream } from 'node:stream/web';
import * as r from 'rpart';
import { typed } from './typed.js';

interface Sale {
  country: string;
  amount: number;
}

declare const sales: Sale[];
declare const plans: r.Source<r.Entry<string, { plan: string }>>;

const words = r.chain(
  ['a b'],
  r.filter((line) => line !== ''),
  r.flatMap((line) => line.split(' ')),
  r.keyBy((word) => word.toLowerCase()),
  r.mapValues((word) => word.length),
  r.reduceByKey((a, b) => a + b),
);
typed<r.Source<r.Entry<string, number>>>()(words);
export const readable: Readable = words;

// Twelve stages, and no annotation.
const means = r.chain(
  r.readRecords<Sale>('sales.csv'),
  r.filter('amount > 0'),
  r.keyBy('country'),
  r.partitionBy(8),
  r.sortWithinPartition({ by: (sale) => -sale.amount }),
  r.distinctByKey(),
  r.combineByKey(
    (sale) => ({ sum: sale.amount, count: 1 }),
    ({ sum, count }, sale) => ({ sum: sum + sale.amount, count: count + 1 }),
    (a, b) => ({ sum: a.sum + b.sum, count: a.count + b.count }),
  ),
  r.mapValues(({ sum, count }) => sum / count),
  r.joinByKey(plans, { how: 'left' }),
  r.coalesce(1),
  r.sortByKey(),
  r.mapAsync(async ({ key, value: [mean, account] }) => ({ key, mean, plan: account?.plan }), { concurrency: 4 }),
  r.map((row) => [row.key, row.mean, row.plan] as const),
);
for await (const row of means) typed<readonly [string | null, number, string | undefined]>()(row);

const byCountry = () =>
  r.chain(
    sales,
    r.keyBy((sale) => sale.country),
  );
for await (const { value } of r.chain(byCountry(), r.groupByKey())) typed<Sale[]>()(value);
for await (const { value } of r.chain(byCountry(), r.cogroup([plans]))) typed<[Sale[], { plan: string }[]]>()(value);
for await (const sale of r.chain(byCountry(), r.subtractByKey(plans), r.repartition(2), r.values())) typed<Sale>()(sale);
for await (const { value } of r.chain(
  byCountry(),
  r.aggregateByKey(
    0,
    (sum, sale) => sum + sale.amount,
    (a, b) => a + b,
  ),
))
  typed<number>()(value);
for await (const { value } of r.chain(
  byCountry(),
  r.mapValues((sale) => sale.amount),
  r.foldByKey(0, (a, b) => a + b),
))
  typed<number>()(value);
for await (const { value } of r.chain(
  byCountry(),
  r.mapGroups(async (_, key) => key.length),
))
  typed<number>()(value);
for await (const amount of r.chain(
  byCountry(),
  r.mapPartitions(async function* (entries) {
    for await (const { value } of entries) yield value.amount;
  }),
))
  typed<number>()(amount);
for await (const entry of r.chain(
  byCountry(),
  r.repartitionAndSortWithinPartitions(2, { compare: (a, b) => a.value.amount - b.value.amount }),
))
  typed<r.Entry<string, Sale>>()(entry);
for await (const text of r.chain(
  [1, 'a'],
  r.filter((item) => typeof item === 'string'),
))
  typed<string>()(text);
for await (const bytes of r.chain(createReadStream('in.csv'), r.parseRecords<Sale>(), r.formatRecords())) typed<Buffer>()(bytes);

// Foreign stages.
for await (const size of r.chain(sales, async function* (rows) {
  for await (const row of rows) yield row.country.length;
}))
  typed<number>()(size);
for await (const text of r.chain(
  [1],
  new TransformStream<number, string>(),
  r.map((chunk) => chunk.trim()),
))
  typed<string>()(text);
for await (const size of r.chain(
  Readable.from(sales),
  new PassThrough(),
  r.map((sale: Sale) => sale.amount),
))
  typed<number>()(size);
r.chain(sales, ...([r.keyBy('country'), r.partitionBy(2)] as Transform[]));
typed<r.Entry<string, number>[]>()(await words.toArray());

const parts = r.writeParts('out', { format: 'csv', delimiter: ';' });
await pipeline(r.chain(r.readRecords('sales.csv'), r.keyBy('country')), parts);
typed<r.Stats | undefined>()(parts.stats);

// biome-ignore format: each error must be on the line after its comment
export const misfits = [
  // @ts-expect-error Records are not entries.
  r.chain(sales, r.partitionBy(2)),
  // @ts-expect-error Nor are these.
  r.chain(r.readRecords('sales.csv'), r.mapValues(String)),
  // @ts-expect-error A sale has no such field.
  r.chain(sales, r.keyBy((sale) => sale.city)),
  // @ts-expect-error The values are sales.
  r.chain(byCountry(), r.reduceByKey((a: number, b: number) => a + b)),
  // @ts-expect-error An async function gives no key.
  r.chain(sales, r.keyBy(async (sale) => sale.country)),
  // @ts-expect-error Text is not a list of items.
  r.chain(sales, r.flatMap((sale) => sale.country)),
  // @ts-expect-error Numbers are not bytes.
  r.chain([1], r.parseRecords()),
  // @ts-expect-error A destination is not a stage.
  r.chain(byCountry(), r.writeParts('out')),
];
