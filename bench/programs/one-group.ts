// COUNT BYTES: gives mapGroups that many values of that size under one key, and prints how many came back intact and in order.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { mapGroups } from '../../index.ts';

const [count = 0, bytes = 0] = process.argv.slice(2).map(Number);

/** Made from bytes, because V8 would store a padded or repeated string in far less than its length. */
const valueAt = (index: number): string => Buffer.alloc(bytes, `${index},`).toString('latin1');

function* entries(): Generator<{ key: string; value: string }> {
  for (let index = 0; index < count; index++) yield { key: 'all', value: valueAt(index) };
}

async function countIntact(values: AsyncIterable<string>): Promise<number> {
  let [index, intact] = [0, 0];
  for await (const value of values) if (value === valueAt(index++)) intact++;
  return intact === index ? intact : -1;
}

await pipeline(Readable.from(entries()), mapGroups(countIntact), async (groups: AsyncIterable<{ value: number }>) => {
  for await (const { value } of groups) console.log(value);
});
