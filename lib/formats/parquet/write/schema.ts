// The schema of a file that rpart writes: every field is optional, and lists and maps have the format's three levels.
import { ThriftStruct } from 'hyparquet-writer/src/thrift.js';
import { CONVERTED_OF_TYPE, convertedNumber, LOGICAL, OPTIONAL, REPEATED, REQUIRED, TIME_UNITS } from '../annotations.ts';
import { isScalar, type ScalarType, type TypeTree, typeName, typeTree } from '../column-type.ts';
import * as L from '../layout/index.ts';
import { BYTE, FALSE, TRUE } from '../layout/thrift.ts';
import type { SchemaNode } from '../nodes.ts';
import type { ParquetColumn } from '../types.ts';
import { valueTypeOf } from '../value-type.ts';
import { struct, type ThriftFields } from './thrift.ts';

/** The member of `LogicalType`, with its details. */
function logicalTypeOf(type: ScalarType): ThriftFields | undefined {
  switch (type.kind) {
    case 'decimal':
      return { [LOGICAL.decimal]: struct({ 1: type.scale, 2: type.precision }) };
    case 'time':
    case 'timestamp':
      return { [LOGICAL[type.kind]]: struct({ 1: type.utc, 2: struct({ [TIME_UNITS.indexOf(type.unit) + 1]: {} }) }) };
    case 'int': {
      const details = new ThriftStruct([
        [1, BYTE, type.bits],
        [2, type.signed ? TRUE : FALSE, type.signed],
      ]);
      return type.signed && type.bits >= 32 ? undefined : { [LOGICAL.int]: details };
    }
    default: {
      const member = LOGICAL[typeName(type) as keyof typeof LOGICAL] as number | undefined;
      return member === undefined ? undefined : { [member]: {} };
    }
  }
}

/** The fields of `SchemaElement` that say a scalar's type. */
function scalarFields(type: ScalarType): ThriftFields {
  const { physical, width } = valueTypeOf(type);
  const logical = logicalTypeOf(type);
  const decimal = type.kind === 'decimal' && { 6: convertedNumber('DECIMAL'), 7: type.scale, 8: type.precision };
  return {
    1: physical,
    2: physical === L.FIXED_BYTES ? width : undefined,
    6: CONVERTED_OF_TYPE.get(typeName(type)),
    ...decimal,
    10: logical && struct(logical),
  };
}

interface Parent {
  path: string[];
  definition: number;
  repetition: number;
}

export class FileSchema {
  /** Each is a `SchemaElement`, depth first. */
  readonly elements: object[];
  readonly columns: SchemaNode[];
  /** For each leaf, the names that lead to it. */
  readonly paths: string[][] = [];

  constructor(columns: readonly ParquetColumn[]) {
    const root = { path: [], definition: 0, repetition: 0 };
    this.elements = [struct({ 4: 'schema', 5: columns.length })];
    this.columns = columns.map(({ name, type }) => this.#add(name, typeTree(type), root));
  }

  #add(name: string, type: TypeTree, parent: Parent, repetitionType = OPTIONAL): SchemaNode {
    const path = [...parent.path, name];
    const levels = { definition: parent.definition + Number(repetitionType === OPTIONAL), repetition: parent.repetition };
    const element = { 3: repetitionType, 4: name };
    if (isScalar(type)) {
      this.elements.push(struct({ ...element, ...scalarFields(type) }));
      this.paths.push(path);
      return { kind: L.NODE_LEAF, name, ...levels, children: [], leaf: { scalar: type, type: valueTypeOf(type) } };
    }
    if (type.kind === 'struct') {
      this.elements.push(struct({ ...element, 5: type.fields.length }));
      const children = type.fields.map((field) => this.#add(field.name, field.type, { path, ...levels }));
      return { kind: L.NODE_STRUCT, name, ...levels, children };
    }
    const isList = type.kind === 'list';
    const repeatedName = isList ? 'list' : 'key_value';
    const repeated = { path: [...path, repeatedName], definition: levels.definition + 1, repetition: levels.repetition + 1 };
    this.elements.push(
      struct({ ...element, 5: 1, 6: convertedNumber(isList ? 'LIST' : 'MAP'), 10: struct({ [LOGICAL[type.kind]]: {} }) }),
      struct({ 3: REPEATED, 4: repeatedName, 5: isList ? 1 : 2 }),
    );
    const children = isList
      ? [this.#add('element', type.item, repeated)]
      : [this.#add('key', type.key, repeated, REQUIRED), this.#add('value', type.value, repeated)];
    return { kind: isList ? L.NODE_LIST : L.NODE_MAP, name, ...levels, repetition: repeated.repetition, children };
  }
}
