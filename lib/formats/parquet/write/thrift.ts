// Serialises a footer in pieces, so that its lists need not be held as objects.
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { LIST, LONG_LIST, STRUCT } from '../layout/thrift.ts';

/** A structure's values by the numbers of its fields. A number is a 32-bit integer, and a bigint a 64-bit one. */
export type ThriftFields = Record<number, unknown>;

/** As the library takes a structure. The numbers count from `previous`. */
export function struct(fields: ThriftFields, previous = 0): Record<`field_${number}`, unknown> {
  return Object.fromEntries(Object.entries(fields).map(([id, value]) => [`field_${Number(id) - previous}`, value]));
}

/** The fields that follow the one numbered `previous`, and the end of their structure. */
export function lastFields(previous: number, fields: ThriftFields): Uint8Array {
  const writer = new ByteWriter(64);
  serializeTCompactProtocol(writer, struct(fields, previous));
  return writer.getBytes();
}

/** The same for fields that others will follow. */
export function someFields(previous: number, fields: ThriftFields): Uint8Array {
  return lastFields(previous, fields).subarray(0, -1);
}

/** The start of the next field in number, a list of this many structures. */
export function listField(size: number): Uint8Array {
  const writer = new ByteWriter(8);
  writer.appendUint8((1 << 4) | LIST);
  writer.appendUint8((Math.min(size, LONG_LIST) << 4) | STRUCT);
  if (size >= LONG_LIST) writer.appendVarInt(size);
  return writer.getBytes();
}

/** A list of strings, without the field that it is in. */
export function stringList(strings: readonly string[]): Uint8Array {
  return someFields(0, { 1: strings }).subarray(1);
}
