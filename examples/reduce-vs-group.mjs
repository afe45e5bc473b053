// Why reduceByKey beats groupByKey for a sum. The first holds one number per key. The second must keep
// every value until the input ends, so under the same budget it sends them all through the disk.
//
//   node examples/reduce-vs-group.mjs
import { chain, groupByKey, mapValues, reduceByKey } from 'rpart';

const add = (a, b) => a + b;

function* sales() {
  for (let sale = 0; sale < 30_000; sale++) yield { key: ['north', 'south', 'west'][sale % 3], value: sale % 100 };
}

async function report(name, operatorsFor) {
  // A codec sees each value that is spilled, so one that changes nothing can count them.
  let spilled = 0;
  const encode = (value) => {
    spilled++;
    return value;
  };
  const sums = chain(sales(), ...operatorsFor({ memory: '1MB', codec: { encode, decode: (value) => value } }));
  const totals = (await sums.toArray()).map(({ key, value }) => `${key} ${value}`);
  console.log(`${name}: ${totals.join(', ')}; ${spilled} values spilled`);
}

await report('reduceByKey', (options) => [reduceByKey(add, options)]);
await report('groupByKey', (options) => [groupByKey(options), mapValues((amounts) => amounts.reduce(add))]);
