// Each person's mean score. Means cannot be merged, so the accumulator is a sum and a count.
//
//   node examples/mean-per-key.mjs
import { chain, combineByKey, keyBy, mapValues } from 'rpart';

const scores = [
  { name: 'Alice', score: 90 },
  { name: 'Bob', score: 100 },
  { name: 'Tom', score: 93 },
  { name: 'Alice', score: 95 },
  { name: 'Bob', score: 70 },
  { name: 'Jack', score: 98 },
];

const means = chain(
  scores,
  keyBy('name'),
  combineByKey(
    ({ score }) => ({ sum: score, count: 1 }),
    ({ sum, count }, { score }) => ({ sum: sum + score, count: count + 1 }),
    (a, b) => ({ sum: a.sum + b.sum, count: a.count + b.count }),
  ),
  mapValues(({ sum, count }) => sum / count),
);

for await (const { key, value } of means) console.log(`${key} ${value}`);
