// INPUT OUT: partitions by country through the library's object streams.
import { pipeline } from 'node:stream/promises';
import { keyBy, partitionBy, readRecords, writeParts } from '../../index.ts';

const [input = '', out = ''] = process.argv.slice(2);

await pipeline(
  readRecords(input),
  keyBy((record: Record<string, unknown>) => String(record.country)),
  partitionBy(50),
  writeParts(out, { format: 'csv' }),
);
