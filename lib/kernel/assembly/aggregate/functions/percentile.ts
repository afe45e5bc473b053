// Exact percentiles, interpolated as Spark's `percentile` does. Of n sorted values, counted from 0, the share p lies at
// the position (n - 1) * p. The result is the values on either side of it, each weighted by its nearness.
//
// The field is a decimal. The scan counts the values in it, and the final aggregation adds the two weighted values.
import * as L from '../../../layout';
import { byteAt, get } from '../../bytes';
import { POINT, parseNumber } from '../../keys/number';
import { decodeNumber } from '../../keys/order';
import { putDecimal, putParsedTimes, valueCount } from '../decimal';
import { rank, value, weight } from '../series';
import { DecimalField, putCellDecimal, readDecimal } from './sum';

const WHOLE: i64 = L.WHOLE_SHARE;
const WHOLE_PLACES = 9;

function isInHand(position: i64): bool {
  return position >= rank && position < rank + weight;
}

/** Writes the value in hand times a share of `WHOLE`. Its digits are spelled out after the room for the result. */
function putWeighted(to: i32, share: i64): void {
  let factor = share;
  let places = WHOLE_PLACES;
  for (; factor % 10 === 0; places--) factor /= 10;
  const text = to + L.DECIMAL_ROOM / 4;
  parseNumber(text, decodeNumber(text, value), POINT);
  putParsedTimes(to, factor, places, 0);
}

export class Percentile extends DecimalField {
  start(step: i32, to: i32): i32 {
    return putCellDecimal(to, step) && putDecimal(to, 0, 0, valueCount(to));
  }

  take(step: i32, field: i32, to: i32): bool {
    if (byteAt(value) === L.TAG_EMPTY) return false;
    const last = valueCount(field) - 1;
    const share = <i64>get(step, L.STEP_PARAMETER);
    // The product is taken in two parts, so that it cannot overflow.
    const rest = (last % WHOLE) * share;
    const below = (last / WHOLE) * share + rest / WHOLE;
    const beyond = rest % WHOLE;
    const part = (isInHand(below) ? WHOLE - beyond : 0) + (isInHand(below + 1) ? beyond : 0);
    if (part > 0) putWeighted(to, part);
    return part > 0;
  }

  read(step: i32, field: i32, spare: i32): void {
    readDecimal(step, field, spare, false);
  }
}
