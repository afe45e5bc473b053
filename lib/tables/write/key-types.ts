// The types of the keys that a Parquet dataset has only in its paths. Their texts stay as they are, so a key has a type only
// for as long as each of its values is spelled as JSON would spell one of that type.
import { quoted, RpartError } from '../../errors.ts';
import { jsonFormOf, typeTree } from '../../formats/parquet/column-type.ts';
import type { ColumnType } from '../../formats/parquet/types.ts';

export interface KeyType {
  name: string;
  type: ColumnType | undefined;
  isDeclared: boolean;
}

const INTEGER = /^(0|-?[1-9]\d{0,18})$/;
const NUMBER = /^(-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?|NaN|-?Infinity)$/;

function fits(value: string, type: ColumnType): boolean {
  if (value === '' || jsonFormOf(type) === 'string') return true;
  const { kind } = typeTree(type);
  if (kind === 'bool') return value === 'true' || value === 'false';
  return (kind === 'int' ? INTEGER : NUMBER).test(value);
}

/** Takes a type from each key whose value in one partition does not fit it. Throws if that type was declared. */
export function narrowKeyTypes(keys: KeyType[], values: readonly string[]): void {
  keys.forEach((key, index) => {
    const value = values[index] as string;
    if (key.type === undefined || fits(value, key.type)) return;
    if (key.isDeclared) {
      const message = `the key ${quoted(value)} of the column ${quoted(key.name)} is not spelled as the type ${key.type} is; --add can respell it`;
      throw new RpartError('BAD_VALUE', message, { column: key.name, value });
    }
    key.type = undefined;
  });
}
