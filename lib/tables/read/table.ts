// Several sources as one table, aligned by column name.

import { listed } from '../../errors.ts';
import type { BoundExpressions } from '../../expressions/index.ts';
import { jsonFormOf } from '../../formats/parquet/column-type.ts';
import type { Layout } from '../../formats/scan/row-program.ts';
import {
  isSameList,
  isSelfDescribing,
  isTyped,
  type Schema,
  schemaOf,
  sharedDecimal,
  standardDialect,
} from '../../formats/schema.ts';
import { alignNames } from '../../keys/columns.ts';
import type { ReadContext } from './context.ts';
import type { Part, TableSource } from './source.ts';
import { findStructMember, narrowedLayout } from './struct-members.ts';

/** The files of one partition. In what has no partitions, each file is one. */
export interface Partition {
  index: number;
  values: string[];
  parts: Part[];
}

/** An input of no bytes has no format to speak of. */
function isBlank({ schema }: TableSource): boolean {
  return !isSelfDescribing(schema.dialect) && schema.columns.length === 0;
}

/** The columns that directories give values to, from the outermost in. */
export function keyColumnsOf({ outerKeys, pathColumns }: TableSource): string[] {
  return outerKeys ? [...outerKeys.columns, ...pathColumns] : pathColumns;
}

export class Table {
  readonly context: ReadContext;
  readonly name: string;
  readonly sources: TableSource[];
  /** The first source's dialect, with the columns of them all. JSON members count once they are listed. */
  readonly schema: Schema;
  /** Fields that were asked for, and that only the JSON records themselves can prove. */
  readonly unproven = new Set<string>();
  /** The columns that `--filename` and `--add` make, and that no input has. They stay last. */
  readonly addedFields: string[] = [];
  expressions: BoundExpressions | undefined;
  /** Whether a part can be left unread, since the filter keeps none of its rows. */
  isPruned: ((part: Part) => Promise<boolean>) | undefined;
  /** Whether the filter is known to keep all of a part's rows without reading them. */
  isAllMatching: ((part: Part) => Promise<boolean>) | undefined;
  /** How many rows are read at most. */
  limit: number | undefined;
  readonly #layouts = new Map<TableSource, Layout>();
  readonly #narrowLayouts = new Map<Layout, Layout[]>();
  #known = new Set<string>();

  constructor(context: ReadContext, name: string, sources: TableSource[]) {
    this.context = context;
    this.name = name;
    this.sources = sources;
    const first = (sources.find((source) => !isBlank(source)) ?? sources[0])?.schema ?? schemaOf(standardDialect('csv'), []);
    const comments = new Set(sources.flatMap(({ schema }) => schema.comments));
    for (const line of first.comments) comments.delete(line);
    const decimal = context.settings.decimal ?? sharedDecimal(this.filled.map(({ schema }) => schema));
    this.schema = { ...first, columns: [], fields: [], comments: [...first.comments, ...comments], decimal };
    // Thousands of files mostly have one layout, which is then compiled once.
    const layouts = new Map<string, Layout>();
    for (const source of sources) {
      const identity = JSON.stringify([
        source.schema.dialect,
        source.schema.fields,
        [...(source.schema.types?.values() ?? [])],
        keyColumnsOf(source),
        source.checks,
        source.dataset !== undefined,
      ]);
      const layout = layouts.get(identity) ?? this.#align(source);
      layouts.set(identity, layout);
      this.#layouts.set(source, layout);
      context.counters.totalBytes += source.bytes;
    }
    if (!isSameList(this.schema.fields, first.fields)) this.schema.headerLine = null;
  }

  #align(source: TableSource): Layout {
    const { context, schema } = this;
    const { dialect, columns, fields, types } = source.schema;
    const keyColumns = keyColumnsOf(source);
    const own = [...fields, ...keyColumns.filter((name) => !fields.includes(name))];
    const aligned = isSelfDescribing(dialect) || isBlank(source) ? own : alignNames(schema.fields, own);
    const differs = aligned.length !== schema.fields.length || own.some((name) => !this.#known.has(name));
    if (differs && schema.fields.length > 0 && fields.length > 0) {
      context.notices.notice(
        `${source.name} has the columns ${listed(own)}, and the inputs before it ${listed(schema.fields)}; they are aligned by name`,
      );
    }
    if (!isBlank(source) && !isSelfDescribing(dialect))
      aligned.forEach((field, index) => void this.addColumn(field, columns[index]));
    const isOurs = source.dataset !== undefined;
    // Only text that others wrote has comments, and blank lines that are no rows.
    const isAllRows = isOurs || isTyped(dialect);
    const keyFields = keyColumns.map((name) => aligned[own.indexOf(name)] as string);
    const { filename } = context.rowOptions;
    const pathColumns = filename === undefined ? keyColumns : [...keyColumns, filename];
    return {
      dialect,
      fields: aligned.slice(0, fields.length),
      pathFields: filename === undefined ? keyFields : [...keyFields, filename],
      keysDropped: isOurs && !source.outerKeys && filename === undefined,
      checks: source.checks,
      comment: isAllRows ? undefined : context.settings.comment,
      watchedFields: isSelfDescribing(dialect) ? this.unproven : undefined,
      keepBlank: isAllRows || (context.settings.keepBlank && !isBlank(source)),
      cellForms: isTyped(dialect)
        ? [...fields, ...pathColumns].map((field) => jsonFormOf(types?.get(field) ?? 'text'))
        : undefined,
    };
  }

  /** Adds a column that an input has. If `--add` computes it too, it takes its place among the input's. */
  addColumn(field: string, column = field): void {
    if (this.#known.has(field)) return;
    this.#known.add(field);
    const { addedFields, schema } = this;
    const first = schema.fields.length - addedFields.length;
    if (addedFields.includes(field)) addedFields.splice(addedFields.indexOf(field), 1);
    schema.fields.splice(first, Infinity, field, ...addedFields);
    schema.columns.splice(first, Infinity, column, ...addedFields);
  }

  /** Adds a last column for what an option makes, unless there is one of its name. */
  appendColumn(field: string): void {
    if (this.schema.fields.includes(field) || this.filled.length === 0) return;
    for (const list of [this.addedFields, this.schema.fields, this.schema.columns]) list.push(field);
    this.schema.headerLine = null;
  }

  /** Makes every scan from now on compute these columns and apply this filter. */
  setExpressions(expressions: BoundExpressions): void {
    this.expressions = expressions;
    for (const layout of this.#layouts.values()) layout.expressions = expressions;
    this.#narrowLayouts.clear();
    for (const field of expressions.outputs) this.appendColumn(field);
  }

  /** Whether a field's values are those of `--add`, so that nothing a manifest says of it holds. */
  isComputed(field: string): boolean {
    return this.expressions?.outputs.some((output) => field === output || field.startsWith(`${output}.`)) ?? false;
  }

  /** The values of a part's `pathFields`. */
  constantsOf(part: Part): string[] {
    const { outerKeys, pathColumns, filenameOf } = part.source;
    return [...(outerKeys?.values ?? []), ...part.values.slice(0, pathColumns.length), ...(filenameOf ? [filenameOf(part)] : [])];
  }

  /** The fields that the inputs have, as far as they are known. */
  get inputFields(): string[] {
    return this.schema.fields.slice(0, this.schema.fields.length - this.addedFields.length);
  }

  /** A dataset's older files may have only the first of its columns. */
  layoutOf({ source, entry }: Pick<Part, 'source' | 'entry'>): Layout {
    const whole = this.#layouts.get(source) as Layout;
    if (entry?.width === undefined && !source.members) return whole;
    const width = entry?.width ?? whole.fields.length;
    const byWidth = this.#narrowLayouts.get(whole) ?? [];
    this.#narrowLayouts.set(whole, byWidth);
    return (byWidth[width] ??= narrowedLayout(whole, width, source.members));
  }

  /** Makes a field of the member of a Parquet struct that a dotted name leads to. Returns false if no source has one. */
  addStructMember(field: string): boolean {
    const schemas = new Set(this.sources.map(({ schema }) => schema));
    const found = new Map([...schemas].map((schema) => [schema, findStructMember(schema, field)]));
    for (const source of this.sources) {
      const member = found.get(source.schema);
      if (member && !source.members?.some((other) => other.field === field)) source.members = [...(source.members ?? []), member];
    }
    this.#narrowLayouts.clear();
    return [...found.values()].some(Boolean);
  }

  /** The sources that have a format. */
  get filled(): TableSource[] {
    return this.sources.filter((source) => !isBlank(source));
  }

  get jsonSources(): TableSource[] {
    return this.sources.filter(({ schema }) => isSelfDescribing(schema.dialect));
  }

  get isRagged(): boolean {
    return this.sources.some(({ schema }) => schema.dialect.ragged);
  }

  /** Whether a dataset among the sources was written with exact keys. */
  get hasExactKeys(): boolean {
    return this.sources.some(({ dataset }) => dataset?.hasExactKeys);
  }

  *parts(sources = this.sources): Generator<Part> {
    for (const source of sources) yield* source.parts();
  }

  *partitions(sources = this.sources): Generator<Partition> {
    let partition: Partition | undefined;
    for (const part of this.parts(sources)) {
      const last = partition?.parts[0];
      if (last && isSamePartition(last, part)) {
        partition?.parts.push(part);
        continue;
      }
      if (partition) yield partition;
      partition = { index: (partition?.index ?? -1) + 1, values: part.values, parts: [part] };
    }
    if (partition) yield partition;
  }
}

function isSamePartition(a: Part, b: Part): boolean {
  if (a.entry || b.entry) return a.source === b.source && a.entry?.partition === b.entry?.partition;
  return a.values.length > 0 && isSameList(a.values, b.values);
}
