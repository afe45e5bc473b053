// Says which function evaluates each instruction, other than the commonest, which row.ts has in its loop.
import * as X from '../../layout/expression';
import { compareCells, readNumber, readTime, readTruth } from './cells';
import { compareValues, isIn, setOutcome } from './compare';
import { copyValue, endOf, hasRoom, setNull, setTruth, sizeOf, startOf } from './frame';
import { like } from './like';
import { add, divide, isInteger, multiply, negate, remainder, round } from './numbers';
import { mantissaOf, printNumber, printTruth } from './print';
import { concatenate, contains, endsWith, length, mapCase, replace, splitPart, substr, trimText } from './text';
import { addDays, clockField, dateOf, daysBetween, fromUnix, printDate, printTime, strftime } from './time';
import { hostOf } from './url';
import { COMPARE_ROOM } from './wide';

/** No operand is null. Returns false if the frame is full or the host is needed. */
export function evaluate(opcode: i32, target: i32, a: i32, b: i32, c: i32, argument: i32): bool {
  switch (opcode) {
    case X.READ_NUMBER:
      return inline.always(readNumber(target, a));
    case X.ADD:
      return add(target, a, b, 1);
    case X.SUBTRACT:
      return add(target, a, b, -1);
    case X.MULTIPLY:
      return multiply(target, a, b);
    case X.COMPARE_CELLS:
      return compareCells(target, a, b, argument);
    case X.COMPARE_NUMBERS:
    case X.COMPARE_VALUES:
      return hasRoom(COMPARE_ROOM) && setOutcome(target, compareValues(a, b), argument);
    case X.IS_IN:
      return hasRoom(COMPARE_ROOM) && setTruth(target, isIn(a, b));
    case X.READ_TIME:
      return readTime(target, a);
    case X.READ_BOOLEAN:
      return readTruth(target, a);
    case X.PRINT_NUMBER:
      return printNumber(target, a);
    case X.PRINT_BOOLEAN:
      return printTruth(target, a);
    case X.PRINT_DATE:
      return printDate(target, a);
    case X.PRINT_TIME:
      return printTime(target, a);
    case X.NULL_IF_EMPTY:
      return sizeOf(a) === 0 ? setNull(target) : copyValue(target, a);
    case X.DIVIDE:
      return divide(target, a, b);
    case X.REMAINDER:
      return remainder(target, a, b);
    case X.NEGATE:
    case X.ABS:
      return negate(target, a, opcode === X.ABS);
    case X.ROUND:
      return isInteger(b) && round(target, a, mantissaOf(b), opcode);
    case X.FLOOR:
    case X.CEIL:
      return round(target, a, 0, opcode);
    case X.CONCATENATE:
      return concatenate(target, a, b);
    case X.ENDS_WITH:
      return setTruth(target, endsWith(a, b));
    case X.CONTAINS:
      return setTruth(target, contains(a, b));
    case X.LIKE:
      return like(target, a, b, c);
    case X.MAP_CASE:
      return mapCase(target, startOf(a), endOf(a), argument);
    case X.TRIM:
      return trimText(target, a, b);
    case X.LENGTH:
      return length(target, a);
    case X.SUBSTR:
      return isInteger(b) && isInteger(c) && substr(target, a, mantissaOf(b), mantissaOf(c));
    case X.SPLIT_PART:
      return splitPart(target, a, b, c);
    case X.REPLACE:
      return replace(target, a, b, c);
    case X.HOST_OF:
      return hostOf(target, a, argument);
    case X.DATE_OF:
      return dateOf(target, a);
    case X.CLOCK_FIELD:
      return clockField(target, a, argument);
    case X.STRFTIME:
      return strftime(target, a, b);
    case X.FROM_UNIX:
      return fromUnix(target, a, argument);
    case X.ADD_DAYS:
      return addDays(target, a, b);
    case X.DAYS_BETWEEN:
      return daysBetween(target, a, b);
    default:
      return false;
  }
}
