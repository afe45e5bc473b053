// The state of an aggregate.

// A sum in an aggregate's state is `mantissa / 10^scale`, plus limbs for whatever overflowed that:
// signed digits in base 10^9, the first of which counts `10^(9 * low)`.
/** Two 64-bit integers. */
export const SUM_MANTISSA = 0;
export const SUM_VALUES = 8;
/** Two 16-bit integers. */
export const SUM_SCALE = 16;
export const SUM_LOW = 18;
export const SUM_LIMB_COUNT = 20;
export const SUM_LIMBS = 24;
/** The most that adding two sums can take beyond their own sizes, and the most that one prints as. */
export const SUM_ROOM = 4096;
