// Whether rows have a given key.

import { HeldKey, keyAt, keySize } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { encoderOf } from '../../keys/encoder.ts';

/** A test for rows that are keyed by `textSteps`. */
export function keyTest(heap: Heap, key: readonly string[]): { matches(row: number): boolean; free(): void } {
  const encoder = encoderOf(heap).start();
  for (const text of key) encoder.text(text);
  const held = new HeldKey(heap);
  held.hold(encoder.bytes().byteOffset, encoder.bytes().length);
  return { matches: (row) => held.matches(keyAt(heap, row), keySize(heap, row)), free: () => held.free() };
}
