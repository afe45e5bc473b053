// The statistics of a column chunk, as bounds on the texts of its cells.
import { KB } from '../../../sizes.ts';
import * as L from '../layout/index.ts';
import type { ColumnStatistics } from '../types.ts';
import type { ValueType } from '../value-type.ts';
import type { ParquetDecoding } from './decoding.ts';
import type { Struct } from './thrift.ts';

/** The numbers of the fields of `Statistics`. The old bounds are in signed order, whatever the type. */
const FIELD = { oldMax: 1, oldMin: 2, nulls: 3, max: 5, min: 6 };
const LONGEST_BOUND = 4 * KB;
const NUMBER_FORMS = [L.FORM_SIGNED, L.FORM_UNSIGNED, L.FORM_FLOAT, L.FORM_DECIMAL, L.FORM_BIG_DECIMAL];
const DATE_FORMS = [L.FORM_DATE, L.FORM_TIMESTAMP];
/** JSON may take six bytes for one. */
const JSON_GROWTH = 6;

function textOf(
  { workspace: { heap }, module }: ParquetDecoding,
  type: ValueType,
  value: Buffer | undefined,
): string | undefined {
  if (!value || value.length > LONGEST_BOUND || (type.width !== 0 && value.length !== type.width)) return undefined;
  const at = heap.allocate(L.TYPE_BYTES + L.SCRATCH_BYTES + (1 + JSON_GROWTH) * value.length + L.LONGEST_PRINTED);
  const scratch = at + L.TYPE_BYTES;
  const text = heap.write(scratch + L.SCRATCH_BYTES, value);
  module.setType(at, type);
  const end = module.exports.printStatistic(at, text, scratch + L.SCRATCH_BYTES, value.length, scratch);
  const json = end === 0 ? undefined : heap.text(text, end - text);
  heap.free(at);
  return json?.startsWith('"') ? (JSON.parse(json) as string) : json;
}

function boundsOf(form: number, min: string, max: string): ColumnStatistics['bounds'] {
  if (NUMBER_FORMS.includes(form)) return /\d$/.test(min) && /\d$/.test(max) ? { order: 'number', min, max } : undefined;
  if (form === L.FORM_TEXT || form === L.FORM_BOOL) return { order: 'text', min, max };
  return DATE_FORMS.includes(form) && /^\d/.test(min) && /^\d/.test(max) ? { order: 'time', min, max } : undefined;
}

export function statisticsOf(decoding: ParquetDecoding, type: ValueType, statistics: Struct | undefined): ColumnStatistics {
  if (!statistics) return {};
  const isSigned = type.physical < L.BYTE_ARRAY && type.form !== L.FORM_UNSIGNED;
  const fields = !statistics.has(FIELD.min) && isSigned ? [FIELD.oldMin, FIELD.oldMax] : [FIELD.min, FIELD.max];
  const [min, max] = fields.map((field) =>
    type.form === L.FORM_BINARY ? undefined : textOf(decoding, type, statistics.bytes(field)),
  );
  const nulls = statistics.count(FIELD.nulls);
  return {
    nulls: Number.isNaN(nulls) ? undefined : nulls,
    bounds: min === undefined || max === undefined ? undefined : boundsOf(type.form, min, max),
  };
}
