// The functions whose field is a 64-bit counter.
import { byteAt } from '../../bytes';
import { putInteger } from '../../digits';
import { KIND_TOKEN, useText } from '../../scan/cell';
import { isRepeat, value } from '../series';

const COUNTER_BYTES = 8;

function putCounter(to: i32, count: i64): i32 {
  store<i64>(to, count);
  return to + COUNTER_BYTES;
}

class Counter {
  end(field: i32): i32 {
    return field + COUNTER_BYTES;
  }

  update(earlier: i32, later: i32): bool {
    this.merge(earlier, earlier, later);
    putCounter(later, 0);
    return true;
  }

  merge(to: i32, earlier: i32, later: i32): i32 {
    return putCounter(to, load<i64>(earlier) + load<i64>(later));
  }

  read(_step: i32, field: i32, spare: i32): void {
    useText(KIND_TOKEN, spare, putInteger(spare, load<u64>(field)) - spare);
  }
}

export class Count extends Counter {
  start(_step: i32, to: i32): i32 {
    return putCounter(to, 1);
  }
}

/** Counts the different texts of its series, other than the empty one. */
export class Distinct extends Counter {
  start(_step: i32, to: i32): i32 {
    return putCounter(to, 0);
  }

  take(_step: i32, _field: i32, to: i32): bool {
    putCounter(to, 1);
    return !isRepeat && byteAt(value) !== 0;
  }
}
