// The kernel's radix sort against JavaScript's stable sort.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { importInternals } from '../support/internals.js';

const { blocksOf, Heap, keyOf, nextRow, RowArena, valueText } = await importInternals(
  'lib/kernel/blocks.ts',
  'lib/kernel/heap.ts',
  'lib/shuffle/row-arena.ts',
);
const MB = 2 ** 20;
const heap = new Heap(64 * MB);

/** Keys are text with one character for each byte. Sorts as many as the arena takes, and returns how many that was. */
function checkSort(keys, arenaSize = 8 * MB) {
  const arena = new RowArena(heap, arenaSize, { sortable: true });
  const rows = keys.map((key, index) => [Buffer.from(key, 'latin1'), String(index)]);
  for (const block of blocksOf(heap, rows))
    if (heap.kernel.appendRows(arena.address, block.rows, block.count) < block.count) break;
  heap.kernel.sortArena(arena.address);
  const found = [];
  for (const block of arena.sortedRows()) {
    for (let index = 0, row = block.rows; index < block.count; index++, row = nextRow(row))
      found.push([keyOf(heap, row).toString('latin1'), Number(valueText(heap, row))]);
  }
  const taken = keys.slice(0, arena.count).map((key, index) => [key, index]);
  arena.free();
  assert.deepEqual(
    found,
    taken.sort(([a], [b]) => (a > b) - (a < b)),
  );
  return found.length;
}

/** Keys that are one of a few prefixes, then up to `length` bytes of an alphabet. */
function keysOf({ count, prefixes, alphabet, length, seed }) {
  let state = seed;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const suffix = () => Array.from({ length: below(length + 1) }, () => alphabet[below(alphabet.length)]).join('');
  return Array.from({ length: count }, () => 'p'.repeat(prefixes[below(prefixes.length)]) + suffix());
}

const EVERY_BYTE = String.fromCharCode(...Array(256).keys());

// The sort reads 15 bytes at a time and keeps seven, pads a short key with zeros, and sorts 24 keys or fewer by insertion.
const shapes = fc.record({
  count: fc.oneof(fc.nat(30), fc.nat(600)),
  prefixes: fc.array(fc.nat(23), { minLength: 1, maxLength: 3 }),
  alphabet: fc.constantFrom('\0', '\0\x01', '\0\xff', '\x7f\x80', 'opq', '0123456789', EVERY_BYTE),
  length: fc.nat(17),
  seed: fc.integer({ min: 1, max: 1e6 }),
});

t.test('keys come in the order of their bytes, and equal keys in the order they came', async (t) => {
  const agrees = fc.property(shapes, (shape) => checkSort(keysOf(shape)) === shape.count);
  t.doesNotThrow(() => fc.assert(agrees, { seed: 1, numRuns: 200 }));
});

const numbered = (count, keyOf) => Array.from({ length: count }, (_, index) => keyOf(index));
const CASES = {
  'no keys': [],
  'enough keys for the widest digit': keysOf({ count: 12_000, prefixes: [0], alphabet: EVERY_BYTE, length: 4, seed: 1 }),
  'keys in order': numbered(2000, (index) => String(index).padStart(9, '0')),
  'keys in reverse': numbered(2000, (index) => String(2000 - index).padStart(9, '0')),
  'one long key many times': numbered(200, () => 'k'.repeat(5000)),
  'long keys that differ in the last byte': numbered(200, (index) => 'k'.repeat(5000) + ((index * 7) % 10)),
  'keys of which each pass separates only one': numbered(1500, (index) => `${'a'.repeat((index * 7) % 1500)}b`),
};
for (const [name, keys] of Object.entries(CASES)) t.test(name, async (t) => t.equal(checkSort(keys), keys.length));

t.test('a full arena has kept the room to sort in', async (t) => {
  for (const length of [0, 3, 9, 40]) {
    const keys = keysOf({ count: 1000, prefixes: [0], alphabet: 'abc', length, seed: 1 });
    const count = checkSort(keys, 16 * 1024);
    t.ok(count > 100 && count < keys.length, `keys of up to ${length} bytes`);
  }
});
