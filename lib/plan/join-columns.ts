// Which columns of each side a join carries. Those that `--select` or `--exclude` leave out are dropped before the shuffle.
import { isSelfDescribing, type Schema, schemaOf } from '../formats/schema.ts';
import type { ReadContext } from '../tables/read/context.ts';
import type { Table } from '../tables/read/table.ts';
import { findResultProjection, project } from '../tables/write/projection.ts';
import { neededFields } from './projection.ts';

export interface JoinColumns {
  /** What is written of a left row, and the fields that it goes without. */
  leftSchema: Schema;
  dropped: string[];
  /** The fields that are written of a right row, each with its name in the result. */
  others: Map<string, string>;
  /** The schema of a left row followed by a right one, and the schema that the user wants. */
  schema: Schema;
  wanted: Schema;
}

/** `names` has the right's fields other than its key. `sampled` is the left table, if it may have members that `left` lacks. */
export function joinColumns({ rowOptions }: ReadContext, left: Schema, names: Map<string, string>, sampled?: Table): JoinColumns {
  const { dialect, columns, comments, isFlattened } = left;
  const whole = { ...schemaOf(dialect, [...columns, ...names.values()], comments), isFlattened };
  const projection = findResultProjection(rowOptions, whole, sampled?.unproven);
  if (!projection) return { leftSchema: left, dropped: [], others: names, schema: whole, wanted: whole };

  const needed = neededFields(left.fields, projection);
  // A row of a table has at least one cell.
  const fields = needed.length > 0 || isSelfDescribing(dialect) ? needed : left.fields.slice(0, 1);
  const kept = new Set(fields);
  const fieldOf = new Map([...names].map(([field, name]) => [name, field]));
  const rightNames = neededFields([...names.values()], projection);
  return {
    leftSchema: { ...left, columns: fields, fields },
    dropped: left.fields.filter((field) => !kept.has(field)),
    others: new Map(rightNames.map((name) => [fieldOf.get(name) as string, name])),
    schema: schemaOf(dialect, [...fields, ...rightNames]),
    wanted: project(whole, projection),
  };
}
