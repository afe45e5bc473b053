// The type in hand, unpacked into globals. Each thread has its own.
import { get } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';

export let form = 0;
export let width = 0;
export let scale = 0;
export let precision = 0;
export let isUtc = false;
export let hasDecimalComma = false;
export let powers = 0;
export let bigA = 0;
export let bigB = 0;

export function useType(type: i32): void {
  form = get(type, L.TYPE_FORM);
  width = get(type, L.TYPE_WIDTH);
  scale = get(type, L.TYPE_SCALE);
  precision = get(type, L.TYPE_PRECISION);
  isUtc = get(type, L.TYPE_IS_UTC) !== 0;
  hasDecimalComma = get(type, L.TYPE_HAS_DECIMAL_COMMA) !== 0;
  powers = get(type, L.TYPE_POWERS);
}

/** Takes `SCRATCH_BYTES` that no other thread is using. */
export function useScratch(at: i32): void {
  bigA = at;
  bigB = at + L.BIG_INTEGER_BYTES;
}
