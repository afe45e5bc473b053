// INPUT OUT: partitions by country as one would without rpart, with csv-parse and a csv-stringify stream per key.
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse';
import { type Stringifier, stringify } from 'csv-stringify';

const [input = '', out = ''] = process.argv.slice(2);
const parts = new Map<string, Stringifier>();
const written: Promise<void>[] = [];

function partFor(key: string): Stringifier {
  let part = parts.get(key);
  if (!part) {
    parts.set(key, (part = stringify({ header: true })));
    written.push(pipeline(part, fs.createWriteStream(join(out, `${key}.csv`), { highWaterMark: 1 << 20 })));
  }
  return part;
}

const router = new Writable({
  objectMode: true,
  write(record: { country: string }, _encoding, done) {
    const part = partFor(record.country);
    if (part.write(record)) done();
    else once(part, 'drain').then(() => done(), done);
  },
});

await pipeline(fs.createReadStream(input), parse({ columns: true }), router);
for (const part of parts.values()) part.end();
await Promise.all(written);
