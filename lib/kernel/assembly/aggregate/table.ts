// The table of aggregate functions. A function is a class in `functions/`, whose methods work on its field of a group's
// state. A field of zeros has seen no rows, and takes at most `EMPTY_FIELD_BYTES`.
//
//   start(step, to)               writes the field of the row in hand. Returns its end, or 0 if the row needs the host
//   end(field)                    the address after a field
//   update(earlier, later)        merges `later` into `earlier` if that keeps both their sizes, and says whether it did.
//                                 It leaves `later` such that merging it once more changes nothing
//   merge(to, earlier, later)     writes the merged field, at most `DECIMAL_ROOM` larger than the two, and returns its end
//   read(step, field, spare)      takes the result in hand as a cell. Its text may be made at `spare`
//   take(step, field, to)         only if it reads a series: writes a field to merge for the value in hand, if it adds anything.
//                                 Says whether it did
//
// The classes are never instantiated, and no method overrides another, so every call is direct and can be inlined.
import * as L from '../../layout';
import { get } from '../bytes';
import { Count, Distinct } from './functions/count';
import { JsonKey, Key } from './functions/key';
import { Percentile } from './functions/percentile';
import { First, Last, Max, Min } from './functions/pick';
import { Mean, Sum } from './functions/sum';

export const EMPTY_FIELD_BYTES = 16;

const START = 0;
const END = 1;
const UPDATE = 2;
const MERGE = 3;
const READ = 4;
const TAKE = 5;

/** The end of the later field, after an update that succeeded. */
export let laterEnd = 0;

function invoke<Aggregate>(method: i32, step: i32, a: i32, b: i32, c: i32): i32 {
  const aggregate = changetype<Aggregate>(0);
  if (method === START) return inline.always(aggregate.start(step, a));
  if (method === END) return aggregate.end(a);
  if (method === MERGE) return aggregate.merge(a, b, c);
  if (method === UPDATE) {
    if (!inline.always(aggregate.update(a, b))) return 0;
    laterEnd = aggregate.end(b);
    return aggregate.end(a);
  }
  if (method === READ) {
    aggregate.read(step, a, b);
    return aggregate.end(a);
  }
  if (isDefined(aggregate.take)) return <i32>aggregate.take(step, a, b);
  return unreachable();
}

/** It is inlined with a constant `method`, which leaves one jump to that method's code. */
function dispatch(method: i32, step: i32, a: i32, b: i32, c: i32): i32 {
  switch (get(step, L.STEP_OP)) {
    case L.OP_KEY:
      return inline.always(invoke<Key>(method, step, a, b, c));
    case L.OP_JSON_KEY:
      return inline.always(invoke<JsonKey>(method, step, a, b, c));
    case L.OP_COUNT:
      return inline.always(invoke<Count>(method, step, a, b, c));
    case L.OP_SUM:
      return inline.always(invoke<Sum>(method, step, a, b, c));
    case L.OP_MEAN:
      return inline.always(invoke<Mean>(method, step, a, b, c));
    case L.OP_MIN:
      return inline.always(invoke<Min>(method, step, a, b, c));
    case L.OP_MAX:
      return inline.always(invoke<Max>(method, step, a, b, c));
    case L.OP_FIRST:
      return inline.always(invoke<First>(method, step, a, b, c));
    case L.OP_LAST:
      return inline.always(invoke<Last>(method, step, a, b, c));
    case L.OP_DISTINCT:
      return inline.always(invoke<Distinct>(method, step, a, b, c));
    case L.OP_PERCENTILE:
      return inline.always(invoke<Percentile>(method, step, a, b, c));
    default:
      return unreachable();
  }
}

export function startField(step: i32, to: i32): i32 {
  return inline.always(dispatch(START, step, to, 0, 0));
}

export function fieldEnd(step: i32, field: i32): i32 {
  return inline.always(dispatch(END, step, field, 0, 0));
}

/** Returns the end of the earlier field, or 0 if it could not be updated. */
export function updateField(step: i32, earlier: i32, later: i32): i32 {
  return inline.always(dispatch(UPDATE, step, earlier, later, 0));
}

export function mergeFields(step: i32, to: i32, earlier: i32, later: i32): i32 {
  return inline.always(dispatch(MERGE, step, to, earlier, later));
}

/** Returns the end of the field. */
export function readField(step: i32, field: i32, spare: i32): i32 {
  return inline.always(dispatch(READ, step, field, spare, 0));
}

export function takeValue(step: i32, field: i32, to: i32): bool {
  return inline.always(dispatch(TAKE, step, field, to, 0)) !== 0;
}
