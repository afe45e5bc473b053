// Prints the sums and means that take more than the kernel's 64 bits.
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';

const LIMB_DIGITS = 9;

/** The sum as `units / 10^scale`, with a scale of 0 or more. */
function exactSum(heap: Heap, sum: number): { units: bigint; scale: number } {
  const fastScale = heap.view.getInt16(sum + L.SUM_SCALE, true);
  const limbScale = -LIMB_DIGITS * heap.view.getInt16(sum + L.SUM_LOW, true);
  let limbs = 0n;
  for (let index = heap.get(sum, L.SUM_LIMB_COUNT) - 1; index >= 0; index--) {
    limbs = limbs * 10n ** BigInt(LIMB_DIGITS) + BigInt(heap.get(sum + L.SUM_LIMBS, index * 4));
  }
  const scale = Math.max(fastScale, limbScale, 0);
  const mantissa = heap.view.getBigInt64(sum + L.SUM_MANTISSA, true);
  return { units: mantissa * 10n ** BigInt(scale - fastScale) + limbs * 10n ** BigInt(scale - limbScale), scale };
}

function decimalText(units: bigint, scale: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
  const fraction = digits.slice(digits.length - scale).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, digits.length - scale)}${fraction && '.'}${fraction}`;
}

/** The double nearest to `units / 10^scale / count`, or the quotient's own digits if no double is near it. */
function meanText(units: bigint, scale: number, count: bigint): string {
  const divisor = 10n ** BigInt(scale) * count;
  if (Number.isSafeInteger(Number(units)) && Number.isSafeInteger(Number(divisor)))
    return String(Number(units) / Number(divisor));
  // Halfway between two doubles has at most this many decimals, so one more, set where the division
  // leaves a remainder, makes the text round as the exact quotient does.
  const magnitude = units.toString().length - divisor.toString().length;
  const places = Math.max(60 - 4 * magnitude + 8, 0);
  const scaled = units * 10n ** BigInt(places);
  const sticky = scaled % divisor === 0n ? 0 : 1;
  const mean = Number(`${units < 0n ? '-' : ''}${(units < 0n ? -scaled : scaled) / divisor}${sticky}e-${places + 1}`);
  return Number.isFinite(mean) ? String(mean) : String(units / divisor);
}

/** The host's side of `printSum`. */
export function printSum(heap: Heap, sum: number, mean: boolean, to: number): number {
  const { units, scale } = exactSum(heap, sum);
  const text = mean ? meanText(units, scale, heap.view.getBigInt64(sum + L.SUM_VALUES, true)) : decimalText(units, scale);
  return heap.bytes.write(text, to, text.length, 'latin1');
}
