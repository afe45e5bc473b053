// Prints the sums and means that take more than the kernel's 64 bits, on whichever thread asks.
import * as L from './layout/aggregate.ts';

const LIMB_DIGITS = 9;

/** A decimal as `units / 10^scale`, with a scale of 0 or more. */
function exactValue(decimal: DataView): { units: bigint; scale: number } {
  let scale = decimal.getInt16(L.DECIMAL_SCALE, true);
  let units = decimal.getBigInt64(L.DECIMAL_MANTISSA, true);
  if (scale === L.HAS_LIMBS) {
    scale = -LIMB_DIGITS * decimal.getInt32(L.DECIMAL_LOW, true);
    units = 0n;
    for (let index = decimal.getInt32(L.DECIMAL_LIMB_COUNT, true) - 1; index >= 0; index--) {
      units = units * 10n ** BigInt(LIMB_DIGITS) + BigInt(decimal.getInt32(L.DECIMAL_LIMBS + index * 4, true));
    }
  }
  return scale < 0 ? { units: units * 10n ** BigInt(-scale), scale: 0 } : { units, scale };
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

/** The host's side of the kernel's `printDecimal`. */
export function printDecimal(memory: ArrayBufferLike, at: number, isMean: boolean, to: number): number {
  const decimal = new DataView(memory, at);
  const { units, scale } = exactValue(decimal);
  const count = decimal.getBigUint64(L.DECIMAL_SCALE, true) >> BigInt(L.SCALE_BITS);
  const text = isMean ? meanText(units, scale, count) : decimalText(units, scale);
  return Buffer.from(memory, to, text.length).write(text, 'latin1');
}
