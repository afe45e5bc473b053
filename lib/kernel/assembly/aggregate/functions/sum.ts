// The sum and the mean. Their field is a decimal.
import * as L from '../../../layout';
import { COMMA, find, get } from '../../bytes';
import { printDecimal } from '../../host';
import { POINT, requireNumber } from '../../keys/number';
import { askHost, KIND_NULL, KIND_TOKEN, readValue, textSize, useText } from '../../scan/cell';
import { putShortDecimal } from '../../scan/fast-paths';
import { target } from '../../scan/program';
import {
  addDecimals,
  decimalEnd,
  isParsedInRange,
  moveDecimal,
  printMean,
  printSum,
  putDecimal,
  putParsedTimes,
  valueCount,
} from '../decimal';

function putAnyDecimal(to: i32, step: i32): i32 {
  readValue(step);
  if (textSize > 0 && !requireNumber(step)) return 0;
  if (textSize === 0) return putDecimal(to, 0, 0, 0);
  if (isParsedInRange()) return putParsedTimes(to, 1, 0, 1);
  askHost(L.ASK_RANGE, step);
  return 0;
}

/** Writes a step's cell as a decimal of one value, or of none if it is empty. Returns 0 if it needs the host. */
export function putCellDecimal(to: i32, step: i32): i32 {
  return inline.always(putShortDecimal(to, step)) || putAnyDecimal(to, step);
}

/** Takes in hand a decimal or its mean, with the column's decimal mark. One of no values is null. */
export function readDecimal(step: i32, field: i32, spare: i32, isMean: bool): void {
  if (valueCount(field) === 0) {
    useText(KIND_NULL, spare, 0);
    return;
  }
  const end = (isMean ? printMean(spare, field) : printSum(spare, field)) || spare + printDecimal(field, isMean, spare);
  if (get(step, L.STEP_FLAGS) & L.FLAG_COMMA && !(target & (L.WRITE_JSON | L.WRITE_TYPED)))
    store<u8>(find(spare, end, POINT), COMMA);
  useText(KIND_TOKEN, spare, end - spare);
}

export class DecimalField {
  end(field: i32): i32 {
    return decimalEnd(field);
  }

  update(earlier: i32, later: i32): bool {
    return inline.always(moveDecimal(earlier, later));
  }

  merge(to: i32, earlier: i32, later: i32): i32 {
    return addDecimals(to, earlier, later);
  }
}

class Total extends DecimalField {
  start(step: i32, to: i32): i32 {
    return inline.always(putCellDecimal(to, step));
  }
}

export class Sum extends Total {
  read(step: i32, field: i32, spare: i32): void {
    readDecimal(step, field, spare, false);
  }
}

export class Mean extends Total {
  read(step: i32, field: i32, spare: i32): void {
    readDecimal(step, field, spare, true);
  }
}
