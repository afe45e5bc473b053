// Running job functions on generated tables, and the models that their results are compared with.
import { Readable, Writable } from 'node:stream';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { cat } from 'rpart';
import { readPartFiles } from './command.js';
import { checkProperty } from './properties.js';

export const stream = (text) => Readable.from([Buffer.from(text)]);

/** Runs a job into a stream, and resolves to its stats with `text` and `notices` added. */
export async function printed(job, options) {
  const [chunks, notices] = [[], []];
  const out = new Writable({ write: (chunk, _, done) => done(null, chunks.push(chunk)) });
  const stats = await job({ out, onNotice: (notice) => notices.push(notice), ...options });
  return { ...stats, text: Buffer.concat(chunks).toString(), notices };
}

export const textOf = async (input) => (await printed(cat, { input })).text;

/** Rows are arrays of cells, and a table is its header followed by its rows. */
export const csvOf = (header, rows) => stringify([header, ...rows]);
export const rowsOf = (csv) => parse(csv).slice(1);

/** The rows of each of a dataset's files. */
export const partRows = (directory) => Object.values(readPartFiles(directory)).map(rowsOf);

export const HEADER = ['k', 'n', 'id', 'pad'];
export const inputOf = (rows) => stream(csvOf(HEADER, rows));

const KEYS = ['7', 'a', '', '007', 'x,y', '-2.5', 'say "hi"', 'up\ndown', 'é', '10', 'B', '../up', 'NULL', '😀', '\uffff'];

/** Rows of an awkward or ordinary key, a number in hundredths or none, a unique id, and padding that fills the memory. */
export function table({ count, keys, seed = 1 }) {
  let state = seed;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  return Array.from({ length: count }, (_, id) => {
    const key = below(keys);
    const number = below(9) === 0 ? '' : ((below(200_000) - 100_000) / 100).toFixed(2);
    return [KEYS[key] ?? `key${key}`, number, `${seed}-${id}`, 'p'.repeat(below(120))];
  });
}

export function tables(maxRows = 2500, keys = [1, 4, 15, 300, 5000]) {
  const count = fc.oneof(fc.nat(12), fc.integer({ min: maxRows >> 1, max: maxRows }));
  return fc.record({ count, keys: fc.constantFrom(...keys), seed: fc.integer({ min: 1, max: 1e6 }) });
}

/** From many spills to none. */
export const budgets = fc.constantFrom('64KB', '100KB', '300KB', '64MB');

/** A failing case is not shrunk, since each try runs a job. */
export function holds(t, name, arbitraries, check, cases = 20) {
  return checkProperty(t, name, arbitraries, check, { cases, endOnFailure: true });
}

export const byCodePoint = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** Untyped ORDER: numbers by value, then text, and the empty value last in either direction. */
export function untyped(a, b, direction = 1) {
  const [x, y] = [a, b].map((cell) => (/^-?[\d.]+$/.test(cell) ? Number(cell) : Infinity));
  if (a === '' || b === '') return (a === '') - (b === '');
  return direction * (x === Infinity && y === Infinity ? byCodePoint(a, b) : Math.sign(x - y));
}

/** Each key with its rows, in untyped ORDER with ties by text. */
export function groupsOf(rows) {
  const groups = new Map();
  for (const row of rows)
    groups
      .set(row[0], groups.get(row[0]) ?? [])
      .get(row[0])
      .push(row);
  return [...groups].sort(([a], [b]) => untyped(a, b) || byCodePoint(a, b));
}

/** For results whose order is not promised. */
export const unordered = (rows) => rows.map((row) => JSON.stringify(row)).sort();
