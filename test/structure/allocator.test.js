// The allocator against a model that has one character for each address.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { importInternals } from '../support/internals.js';

const { Allocator } = await importInternals('lib/kernel/allocator.ts');
const [START, END] = [8, 72];

class Model {
  addresses = '#'.repeat(START).padEnd(END, '.');
  sizes = new Map();

  #fill(address, size, mark) {
    this.addresses = this.addresses.slice(0, address) + mark.repeat(size) + this.addresses.slice(address + size);
  }

  take(size) {
    const address = this.addresses.indexOf('.'.repeat(size));
    if (address < 0) return 0;
    this.#fill(address, size, '#');
    this.sizes.set(address, size);
    return address;
  }

  give(address) {
    this.#fill(address, this.sizes.get(address) ?? 0, '.');
    return this.sizes.delete(address);
  }
}

const steps = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: fc.record({ take: fc.integer({ min: 1, max: 14 }) }) },
    { weight: 3, arbitrary: fc.record({ giveTaken: fc.nat() }) },
    { weight: 1, arbitrary: fc.record({ giveAny: fc.nat(END + 8) }) },
  ),
  { maxLength: 80, size: 'max' },
);

t.test('it takes the lowest gap that fits, and joins the gaps that it is given back', async (t) => {
  const agrees = fc.property(steps, (list) => {
    const [allocator, model] = [new Allocator(START, END), new Model()];
    for (const { take, giveTaken, giveAny } of list) {
      const address = giveAny ?? [...model.sizes.keys()][giveTaken % model.sizes.size] ?? START;
      if (take) assert.equal(allocator.take(take), model.take(take));
      else assert.equal(allocator.give(address), model.give(address));
    }
    for (const address of model.sizes.keys()) assert.ok(allocator.give(address));
    assert.deepEqual([allocator.take(END - START), allocator.take(1)], [START, 0]);
  });
  t.doesNotThrow(() => fc.assert(agrees, { seed: 1, numRuns: 300 }));
});

t.test('a range cannot be given back twice, or from its middle', async (t) => {
  const allocator = new Allocator(START, END);
  const address = allocator.take(4);
  t.strictSame([allocator.give(address + 1), allocator.give(address), allocator.give(address)], [false, true, false]);
});

t.test('a range that shrinks gives back its end', async (t) => {
  const allocator = new Allocator(START, END);
  const address = allocator.take(END - START);
  t.strictSame(
    [allocator.shrink(address + 1, 4), allocator.shrink(address, 4), allocator.shrink(address, 9)],
    [false, true, true],
  );
  t.strictSame([allocator.take(END - START - 3), allocator.take(END - START - 4)], [0, START + 4]);
});

t.test('an empty allocator has nothing', async (t) => {
  t.equal(new Allocator(START, START).take(1), 0);
});
