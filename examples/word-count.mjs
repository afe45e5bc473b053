// The ten commonest words of the standard input, however many different words it has.
//
//   node examples/word-count.mjs < README.md
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { reduceByKey, sortWithinPartition } from 'rpart';

async function* words() {
  for await (const line of createInterface({ input: process.stdin })) {
    for (const word of line.toLowerCase().match(/\p{L}+/gu) ?? []) yield { key: word, value: 1 };
  }
}

await pipeline(
  words,
  reduceByKey((a, b) => a + b),
  // The sort is stable, so words of equal count stay in key order.
  sortWithinPartition({ by: (count) => count, descending: true }),
  async (counts) => {
    let rank = 0;
    for await (const { key, value } of counts) if (rank++ < 10) console.log(`${value} ${key}`);
  },
);
