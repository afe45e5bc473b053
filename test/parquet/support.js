// Making Parquet with rpart and with hyparquet-writer, and looking into it with hyparquet, which shares no code with the codec.
import fs from 'node:fs';
import { Writable } from 'node:stream';
import { parquetMetadata } from 'hyparquet';
import { cat } from 'rpart';
import { linesOf, textOf } from '../support/text.js';

export const FIXTURES = new URL('../fixtures/parquet/', import.meta.url);
export const STYLES = ['snappy', 'gzip-plain', 'brotli-v2', 'lz4-small-pages', 'zstd-checksums', 'none-delta'];

/** Each has the rows of rows.ndjson, as pyarrow wrote them for test/spark/parquet_tools.py. */
export const fixture = (style) => fs.readFileSync(new URL(`${style}.parquet`, FIXTURES));

/** The Parquet file that a job makes of some content. */
export async function toParquet(content, options = {}, job = cat) {
  const chunks = [];
  const out = new Writable({ write: (chunk, _, done) => done(null, chunks.push(chunk)) });
  await job({ input: [content].flat().map((one) => Buffer.from(one)), out, to: 'parquet', onNotice() {}, ...options });
  return Buffer.concat(chunks);
}

export const arrayBufferOf = (bytes) => new Uint8Array(bytes).buffer;
export const metadataOf = (bytes) => parquetMetadata(arrayBufferOf(bytes));

function describeType({ type, logical_type: logical }) {
  if (logical?.type === 'DECIMAL') return `DECIMAL(${logical.precision},${logical.scale})`;
  if (logical?.type === 'TIMESTAMP') return logical.isAdjustedToUTC ? 'TIMESTAMP UTC' : 'TIMESTAMP';
  return logical?.type ?? type;
}

/** The type of each element of a file's schema, by its name. */
export function typesOf(bytes) {
  const [, ...elements] = metadataOf(bytes).schema;
  return Object.fromEntries(elements.map((element) => [element.name, describeType(element)]));
}

/** Parses NDJSON, with every number as its own text. */
export function exactRecords(text) {
  const quoteNumber = (token) => (token.startsWith('"') ? token : `"${token}"`);
  return linesOf(text).map((line) => JSON.parse(line.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*|NaN|-?Infinity/g, quoteNumber)));
}

export const exactRecordsOf = async (content, options) => exactRecords(await textOf(content, { to: 'ndjson', ...options }));
