// Unsigned integers of any size in memory: the number of limbs, then the limbs of 32 bits, the lowest first.
// The highest limb is never 0. The caller sees to it that the limbs have room.

export function limbCount(big: i32): i32 {
  return load<i32>(big);
}

function limb(big: i32, index: i32): u64 {
  return <u64>load<u32>(big + (index << 2), 4);
}

function setLimb(big: i32, index: i32, value: u64): void {
  store<u32>(big + (index << 2), <u32>value, 4);
}

export function setBig(big: i32, value: u64): void {
  store<i32>(big, <i32>(95 - clz(value)) >> 5);
  store<u64>(big, value, 4);
}

export function multiplyAdd(big: i32, factor: u32, addend: u32): void {
  const count = limbCount(big);
  let carry = <u64>addend;
  for (let index = 0; index < count; index++) {
    carry += limb(big, index) * <u64>factor;
    setLimb(big, index, carry);
    carry >>= 32;
  }
  if (carry === 0) return;
  setLimb(big, count, carry);
  store<i32>(big, count + 1);
}

export function multiplyByPower(big: i32, base: u32, exponent: i32): void {
  let factor: u32 = 1;
  for (let left = exponent; left > 0; left--) {
    factor *= base;
    if (factor < 1 << 28 && left > 1) continue;
    multiplyAdd(big, factor, 0);
    factor = 1;
  }
}

/** Returns the remainder. */
export function divide(big: i32, divisor: u32): u32 {
  const count = limbCount(big);
  let remainder: u64 = 0;
  for (let index = count - 1; index >= 0; index--) {
    const part = (remainder << 32) | limb(big, index);
    setLimb(big, index, part / divisor);
    remainder = part % divisor;
  }
  if (count > 0 && limb(big, count - 1) === 0) store<i32>(big, count - 1);
  return <u32>remainder;
}

export function compareBig(a: i32, b: i32): i32 {
  if (limbCount(a) !== limbCount(b)) return limbCount(a) - limbCount(b);
  for (let index = limbCount(a) - 1; index >= 0; index--) {
    if (limb(a, index) !== limb(b, index)) return limb(a, index) < limb(b, index) ? -1 : 1;
  }
  return 0;
}

/** Byte 0 is the lowest. */
export function byteOfBig(big: i32, index: i32): i32 {
  return index < limbCount(big) << 2 ? <i32>load<u8>(big + index, 4) : 0;
}
