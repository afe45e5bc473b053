// What the operators' tests share: running a pipeline, generated entries, and a model of the key order.
import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { checkProperty } from '../support/properties.js';

/** Sends an iterable through the operators, and resolves to what comes out. */
export async function run(source, ...operators) {
  const out = [];
  await pipeline(source instanceof Readable ? source : Readable.from(source), ...operators, async (chunks) => {
    for await (const chunk of chunks) out.push(chunk);
  });
  return out;
}

export const entriesOf = (pairs) => pairs.map(([key, value]) => ({ key, value }));
export const pairsOf = (entries) => entries.map(({ key, value }) => [key, value]);
export const keysOf = (entries) => entries.map(({ key }) => key);
export const valuesOf = (entries) => entries.map(({ value }) => value);
export const add = (a, b) => a + b;

/** The keys of each partition. */
export function partitionsOf(entries) {
  const partitions = Array.from({ length: entries[0].numPartitions }, () => []);
  for (const { key, partition } of entries) partitions[partition].push(key);
  return partitions;
}

/** `count` entries whose keys jump about among `keys` numbers. */
export function* scattered(count, keys = count) {
  for (let value = 0; value < count; value++) yield { key: (value * 7919) % keys, value };
}

/** An empty directory that lasts as long as the test. */
export function scratch(t) {
  const path = fs.mkdtempSync(join(os.tmpdir(), 'rpart.test-'));
  t.teardown(() => fs.rmSync(path, { recursive: true, force: true }));
  return path;
}

export function spillFiles(tmp) {
  return fs.readdirSync(tmp, { recursive: true }).filter((name) => name.endsWith('.spill'));
}

/** Resolves to the error that a promise is rejected with. */
export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  );
}

export function holds(t, name, arbitraries, check, cases = 40) {
  return checkProperty(t, name, arbitraries, check, { cases });
}

/** In key order. Keys in the same array are equal. */
// biome-ignore format: a line for each type
export const KEY_ORDER = [
  [false], [true],
  [-Infinity], [-(2n ** 70n), -(2 ** 70)], [-1.5], [0, -0, 0n], [1e-7], [1, 1n], [2], [10], [2 ** 53], [2n ** 53n + 1n], [Infinity], [Number.NaN],
  [new Date(-1)], [new Date(0), new Date(0)],
  ['-1'], ['007'], ['7'], ['7.0'], ['10'], ['\0'], ['\0d0'], ['B'], ['a'], ['a\0'], ['é'], ['\ud800'], ['\uffff'], ['😀'], [''],
  [[]], [[1], [1n]], [[1, 'a']], [['1']], [[[1]]], [[null], [undefined]],
  [null, undefined],
];

const KEYS = KEY_ORDER.flat();
export const rankOf = (key) => KEY_ORDER.findIndex((equals) => equals.some((other) => spelling(other) === spelling(key)));
export const byKey = (a, b) => rankOf(a.key) - rankOf(b.key);

function spelling(key) {
  return Array.isArray(key) ? `[${key.map(spelling)}]` : `${typeof key}:${key instanceof Date ? `@${+key}` : key}`;
}

/** The entries of each key, in key order. */
export function groupsOf(entries) {
  const groups = KEY_ORDER.map(() => []);
  for (const entry of entries) groups[rankOf(entry.key)].push(entry);
  return groups.filter((group) => group.length > 0);
}

/** From a spill for every entry to none. */
export const budgets = fc.constantFrom(1, 64, 700, 2000, 6000, '64MB');

/** Entries in three partitions, with keys of every type and values that tell them apart. */
export const entryLists = fc
  .array(fc.tuple(fc.oneof(fc.constantFrom(...KEYS), fc.constantFrom(1, 1n, 'a')), fc.nat(2)), { maxLength: 30, size: 'max' })
  .map((list) => list.map(([key, partition], index) => ({ key, value: `v${index}`, partition, numPartitions: 3 })));
