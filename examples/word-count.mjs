// The ten commonest words of the standard input, however many different words it has.
//
//   node examples/word-count.mjs < README.md
import { createInterface } from 'node:readline';
import { chain, flatMap, keyBy, mapValues, reduceByKey, sortWithinPartition } from 'rpart';

const counts = chain(
  createInterface({ input: process.stdin }),
  flatMap((line) => line.toLowerCase().match(/\p{L}+/gu) ?? []),
  keyBy((word) => word),
  mapValues(() => 1),
  reduceByKey((a, b) => a + b),
  // The sort is stable, so words of equal count stay in key order.
  sortWithinPartition({ by: 'value:desc' }),
);

for await (const { key, value } of counts.take(10)) console.log(`${value} ${key}`);
