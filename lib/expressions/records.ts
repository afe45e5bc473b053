// An expression as a test of JavaScript objects, under the rules that it has for the rows of a file.
import { RpartError } from '../errors.ts';
import type { InferredColumn } from '../keys/steps.ts';
import { ColumnUnit } from '../keys/units.ts';
import { BadRow, filterOf } from './interpreter.ts';
import { numberColumn } from './operations/conversions.ts';
import { resolve, type Scope } from './resolve.ts';
import type { Expression } from './syntax/parse.ts';
import type { Term } from './terms.ts';

/** How the strings in objects spell numbers and null. */
export interface TextRules {
  decimal?: '.' | ',';
  nulls: string[];
}

/** Objects have no header, so any name may be a member. */
function scopeOf({ decimal, nulls }: TextRules): Scope {
  const mark = decimal && { decimal, isMarkKnown: true };
  return {
    decimal,
    nulls,
    findField: async (name) => name,
    fieldToAssign: async (name) => name,
    inferNumbers: async (fields) => fields.map((field) => ({ ...numberColumn(field), ...mark, unit: new ColumnUnit([]) })),
  };
}

/**
 * `readerOf` returns what finds a column's value in a record, which is undefined or null if there is none. `textOf` spells
 * a value that is no string as a file would. The test throws `BAD_VALUE` for bad data.
 */
export async function recordPredicate<T>(
  expression: Expression,
  readerOf: (name: string) => (record: T) => unknown,
  textOf: (value: unknown) => string | undefined,
  rules: TextRules,
): Promise<(record: T) => boolean> {
  const { inputs, reader, filter } = await resolve({ add: [], where: [expression] }, scopeOf(rules));
  const readers = inputs.map(({ column }) => readerOf(column));
  const passes = filterOf(filter as Term, (record: T, input) => {
    const value = readers[input]?.(record) ?? '';
    const isText = typeof value === 'string';
    return reader.cell(isText ? value : (textOf(value) ?? ''), inputs[input] as InferredColumn, !isText);
  });
  return (record) => {
    try {
      return passes(record);
    } catch (error) {
      throw error instanceof BadRow
        ? new RpartError('BAD_VALUE', error.reason, { column: error.column, value: error.value })
        : error;
    }
  };
}
