// Parquet. The engine sees its rows as standard CSV, and the codec in this folder loads only when a job meets such a file.
import { csv } from '../csv/format.ts';
import type { Format } from '../format.ts';

export const parquet: Format = {
  ...csv,
  extensions: ['parquet'],
  writtenAs: 'parquet',
  // After the letters comes a page header or a footer, or in an encrypted file the size of one.
  magic: /^PAR1[\0-\x08\x15]|^PAR[1E]...\0/s,
};
