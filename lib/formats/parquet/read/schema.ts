// From a footer's flat list of schema elements to the tree of each column. The numbers are those of `SchemaElement`.
import { isUtf8 } from 'node:buffer';
import { quoted } from '../../../errors.ts';
import { convertedNumber, LOGICAL, OPTIONAL, REPEATED, REQUIRED, TIME_UNITS, TYPE_OF_CONVERTED } from '../annotations.ts';
import { MAX_PRECISION, type ScalarType, type TypeTree, typeTree } from '../column-type.ts';
import * as L from '../layout/index.ts';
import type { SchemaNode } from '../nodes.ts';
import { type PhysicalStorage, storageOf, valueTypeOf, WIDTHS } from '../value-type.ts';
import type { StoredFile } from './stored-file.ts';
import type { Struct } from './thrift.ts';

const FIELD = { type: 1, length: 2, repetition: 3, name: 4, children: 5, converted: 6, scale: 7, precision: 8, logical: 10 };
/** A level must fit in a byte. */
const MAX_DEPTH = 100;
const MAX_FIXED_WIDTH = 9_999_999;
/** By physical type. */
const BARE_TYPES = ['bool', 'int32', 'int', 'int96', 'float', 'double', 'binary'];
const PLAIN_LOGICAL = ['text', 'enum', 'date', 'null', 'json', 'bson', 'uuid', 'float16'] as const;

interface Element {
  fields: Struct;
  name: string;
  repetition: number;
  children: Element[];
}

interface Levels {
  definition: number;
  repetition: number;
}

function decimalOf(precision: number, scale = 0): ScalarType {
  return { kind: 'decimal', precision, scale };
}

/** Undefined for a logical type that is unknown here, which the format says to read as if it were not there. */
function logicalScalar(logical: Struct): ScalarType | undefined {
  const { member } = logical;
  const details = logical.struct(member);
  if (!details) return undefined;
  if (member === LOGICAL.decimal) return decimalOf(details.count(2), details.count(1));
  if (member === LOGICAL.int) return { kind: 'int', bits: details.count(1), signed: details.flag(2) === true };
  if (member === LOGICAL.time || member === LOGICAL.timestamp) {
    const unit = TIME_UNITS[(details.struct(2)?.member ?? 0) - 1];
    return unit && { kind: member === LOGICAL.time ? 'time' : 'timestamp', unit, utc: details.flag(1) === true };
  }
  const name = PLAIN_LOGICAL.find((known) => LOGICAL[known] === member);
  return name && (typeTree(name) as ScalarType);
}

function scalarOf(fields: Struct, { physical, width }: PhysicalStorage): ScalarType {
  const logical = fields.struct(FIELD.logical);
  const scalar = logical && logicalScalar(logical);
  if (scalar) return scalar;
  const converted = fields.count(FIELD.converted);
  if (converted === convertedNumber('DECIMAL')) return decimalOf(fields.count(FIELD.precision), fields.number(FIELD.scale));
  return typeTree(TYPE_OF_CONVERTED.get(converted) ?? BARE_TYPES[physical] ?? `binary(${width})`) as ScalarType;
}

function canStore(scalar: ScalarType, { physical, width }: PhysicalStorage): boolean {
  if (scalar.kind === 'null') return true;
  if (scalar.kind === 'decimal') {
    const isInteger = physical === L.INT32 || physical === L.INT64 || physical >= L.BYTE_ARRAY;
    return isInteger && scalar.precision >= 1 && scalar.scale >= 0 && scalar.scale <= scalar.precision;
  }
  if (scalar.kind === 'int' && ![8, 16, 32, 64].includes(scalar.bits)) return false;
  const usual = storageOf(scalar);
  return (usual.physical === physical && usual.width === width) || (usual.width === 0 && physical === L.FIXED_BYTES);
}

function isMarked({ fields }: Element, logical: number, ...converted: Parameters<typeof convertedNumber>[0][]): boolean {
  return (
    fields.struct(FIELD.logical)?.member === logical || converted.map(convertedNumber).includes(fields.count(FIELD.converted))
  );
}

function inside({ definition, repetition }: Levels): Levels {
  return { definition: definition + 1, repetition: repetition + 1 };
}

class SchemaReader {
  readonly #file: StoredFile;
  readonly #elements: Iterator<Struct>;

  constructor(file: StoredFile, elements: Iterator<Struct>) {
    this.#file = file;
    this.#elements = elements;
  }

  columns(): SchemaNode[] {
    const root = this.#element(0);
    if (!this.#elements.next().done) throw this.#malformed();
    return root.children.map((child) => this.#field(child, { definition: 0, repetition: 0 }));
  }

  #malformed(): Error {
    return this.#file.damaged('its schema is malformed');
  }

  #element(depth: number): Element {
    if (depth > MAX_DEPTH) throw this.#file.unsupported(`columns that are nested more than ${MAX_DEPTH} deep`);
    const fields = this.#elements.next().value as Struct | undefined;
    const name = fields?.bytes(FIELD.name);
    const repetition = fields?.number(FIELD.repetition) ?? REQUIRED;
    if (!fields || !name || !isUtf8(name) || ![REQUIRED, OPTIONAL, REPEATED].includes(repetition)) throw this.#malformed();
    const children: Element[] = [];
    while (children.length < fields.count(FIELD.children)) children.push(this.#element(depth + 1));
    return { fields, name: name.toString(), repetition, children };
  }

  /** A repeated field that no list or map accounts for is a list of itself. */
  #field(element: Element, above: Levels): SchemaNode {
    if (element.repetition === REPEATED)
      return this.#repeated(L.NODE_LIST, element, above, [this.#value(element, inside(above))]);
    return this.#value(element, { ...above, definition: above.definition + Number(element.repetition === OPTIONAL) });
  }

  #repeated(kind: number, { name }: Element, levels: Levels, children: SchemaNode[]): SchemaNode {
    return { kind, name, definition: levels.definition, repetition: levels.repetition + 1, children };
  }

  /** `levels` are those at which the element has a value. */
  #value(element: Element, levels: Levels): SchemaNode {
    const { name, children } = element;
    const [only] = children;
    if (!only) return this.#leaf(element, levels);
    if (isMarked(element, LOGICAL.variant)) throw this.#file.unsupported(`the type VARIANT, in the column ${quoted(name)}`);
    if (children.length === 1 && only.repetition === REPEATED) {
      if (isMarked(element, LOGICAL.list, 'LIST')) return this.#list(element, only, levels);
      if (isMarked(element, LOGICAL.map, 'MAP', 'MAP_KEY_VALUE')) return this.#map(element, only, levels);
    }
    return { kind: L.NODE_STRUCT, name, ...levels, children: children.map((child) => this.#field(child, levels)) };
  }

  /** In the lists of older writers, the repeated field is itself the item. */
  #list(list: Element, repeated: Element, levels: Levels): SchemaNode {
    const [item, ...others] = repeated.children;
    const isOlder =
      !item || others.length > 0 || item.repetition === REPEATED || ['array', `${list.name}_tuple`].includes(repeated.name);
    const child = isOlder ? this.#value(repeated, inside(levels)) : this.#field(item, inside(levels));
    return this.#repeated(L.NODE_LIST, list, levels, [child]);
  }

  /** A map that JSON cannot have as an object is a list: of its keys if it has no values, and else of its entries. */
  #map(map: Element, entry: Element, levels: Levels): SchemaNode {
    const parts = entry.children.map((child) => this.#field(child, inside(levels)));
    if (parts.length === 2 && parts[0]?.leaf) return this.#repeated(L.NODE_MAP, map, levels, parts);
    return this.#repeated(L.NODE_LIST, map, levels, parts.length === 1 ? parts : [this.#value(entry, inside(levels))]);
  }

  #leaf({ fields, name }: Element, levels: Levels): SchemaNode {
    if (!fields.has(FIELD.type)) throw this.#file.unsupported(`a group with no fields, ${quoted(name)}`);
    const physical = fields.count(FIELD.type);
    const storage = { physical, width: WIDTHS[physical] ?? fields.count(FIELD.length) };
    const isFixed = physical === L.FIXED_BYTES && storage.width >= 1 && storage.width <= MAX_FIXED_WIDTH;
    if (!isFixed && !(physical < L.FIXED_BYTES)) throw this.#malformed();
    const scalar = scalarOf(fields, storage);
    if (!canStore(scalar, storage)) throw this.#file.damaged(`the column ${quoted(name)} has a type that its values cannot have`);
    if (scalar.kind === 'decimal' && scalar.precision > MAX_PRECISION)
      throw this.#file.unsupported(`decimals of more than ${MAX_PRECISION} digits, in the column ${quoted(name)}`);
    return { kind: L.NODE_LEAF, name, ...levels, children: [], leaf: { scalar, type: valueTypeOf(scalar, storage) } };
  }
}

export function readColumns(file: StoredFile, elements: Iterator<Struct>): SchemaNode[] {
  return new SchemaReader(file, elements).columns();
}

export function typeOfNode({ kind, leaf, children }: SchemaNode): TypeTree {
  if (leaf) return leaf.scalar;
  if (kind === L.NODE_STRUCT)
    return { kind: 'struct', fields: children.map((child) => ({ name: child.name, type: typeOfNode(child) })) };
  const [first, second] = children.map(typeOfNode) as [TypeTree, TypeTree];
  return kind === L.NODE_MAP ? { kind: 'map', key: first, value: second } : { kind: 'list', item: first };
}
