// Gathers the evidence from which the types of columns are inferred.
import { get, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { boolValue, nonFiniteBits } from '../values/parse';
import { isKeptByEveryDouble, nearestFloat, printsAsScanned } from '../values/parse-float';
import {
  digitCount,
  fitsInteger,
  fractionDigits,
  isCanonical,
  isPlainNumber,
  MANTISSA_DIGITS,
  power,
  scanNumber,
} from '../values/parse-number';
import { hasZone, isUsualYear, nanos, scanDate, scanTimeOfDate } from '../values/parse-time';
import { useScratch, useType } from '../values/type';
import { content, contentEnd, isQuoted, readCell } from './split';

function raise(evidence: i32, field: i32, value: i32): void {
  set(evidence, field, max(get(evidence, field), value));
}

function numberKinds(evidence: i32): i32 {
  if (!isCanonical) return L.SEEN_TEXT;
  const kinds = isKeptByEveryDouble() || printsAsScanned(nearestFloat()) ? L.SEEN_NUMBER : L.SEEN_NUMBER | L.SEEN_NOT_DOUBLE;
  if (!isPlainNumber()) return kinds | L.SEEN_NOT_INT | L.SEEN_NOT_DECIMAL;
  raise(evidence, L.EVIDENCE_WHOLE_DIGITS, digitCount + power);
  raise(evidence, L.EVIDENCE_SCALE, fractionDigits);
  const isInt = fractionDigits === 0 && (digitCount + power < MANTISSA_DIGITS || fitsInteger(64, true));
  return isInt ? kinds : kinds | L.SEEN_NOT_INT;
}

/** Spark reads no timestamp that is finer than a microsecond. */
function timeKinds(afterDate: i32): i32 {
  if (afterDate === contentEnd) return L.SEEN_DATE;
  if (afterDate > contentEnd || scanTimeOfDate(afterDate) !== contentEnd || nanos % 1000 !== 0) return L.SEEN_TEXT;
  return hasZone ? L.SEEN_ZONED_TIME : L.SEEN_LOCAL_TIME;
}

function kindsOfCell(evidence: i32): i32 {
  if (content === contentEnd) return L.SEEN_TEXT;
  const afterDate = scanDate(content);
  if (afterDate !== 0 && isUsualYear) return timeKinds(afterDate);
  if (scanNumber(content, contentEnd)) return numberKinds(evidence);
  if (boolValue(content, contentEnd, L.FIT_INFERRED) >= 0) return L.SEEN_BOOL;
  const isNonFinite = nonFiniteBits(content, contentEnd, L.FIT_INFERRED) !== 0;
  return isNonFinite ? L.SEEN_NUMBER | L.SEEN_NOT_INT | L.SEEN_NOT_DECIMAL : L.SEEN_TEXT;
}

function surveyLeaf(slice: i32, leaf: i32, evidence: i32): void {
  const stride = get(slice, L.SLICE_COLUMNS) << 2;
  const refusesQuotes = get(leaf, L.LEAF_REFUSES_QUOTES) !== 0;
  const keepsEmpty = get(leaf, L.LEAF_KEEPS_EMPTY) !== 0;
  let separator = get(slice, L.SLICE_SEPARATORS) + (get(leaf, L.LEAF_COLUMN) << 2);
  let kinds = get(evidence, L.EVIDENCE_KINDS);
  useType(leaf);
  for (let left = get(slice, L.SLICE_ROWS); left > 0 && !(kinds & L.SEEN_TEXT); left--, separator += stride) {
    if (readCell(slice, separator, keepsEmpty)) kinds |= isQuoted && refusesQuotes ? L.SEEN_TEXT : kindsOfCell(evidence);
  }
  set(evidence, L.EVIDENCE_KINDS, kinds);
}

/** A task: adds to the evidence at `SLICE_OUT`. The leaves must have the type of a double. */
export function surveySlice(slice: i32): void {
  useScratch(slice + L.SLICE_SCRATCH);
  for (let index = 0; index < get(slice, L.SLICE_LEAF_COUNT); index++) {
    surveyLeaf(slice, get(slice, L.SLICE_LEAVES) + index * L.LEAF_BYTES, get(slice, L.SLICE_OUT) + index * L.EVIDENCE_BYTES);
  }
}
