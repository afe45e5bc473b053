// Makes the objects of one shape.
import type { Fields } from '../records/fields.ts';
import { withHeader } from '../records/header.ts';
import { type CsvShape, literalOf } from './shape.ts';

/** Gives the cells of a line, one after the other. */
export interface CellSource {
  nextCell(): string;
}

export type RecordMaker = (cells: CellSource) => Fields;

/** V8 keeps an object with more fields as a dictionary, however it is made. */
const MAX_COMPILED_FIELDS = 127;

/**
 * Compiled code is several times as fast as setting fields by name in a loop. It is a constructor of plain objects, for the
 * reason that entry.ts gives. A name enters the code only as a JSON string. Returns undefined if it cannot be done.
 */
function compiled({ fields, isLiteral }: CsvShape): RecordMaker | undefined {
  // Assigning to a name such as `__proto__` would not make a field.
  if (fields.some((field) => field in Object.prototype)) return undefined;
  const assignments = fields.map(
    (field, index) =>
      `this[${JSON.stringify(field)}] = ${isLiteral[index] ? 'literalOf(cells.nextCell())' : 'cells.nextCell()'};`,
  );
  const code = `function Record(cells) { ${assignments.join(' ')} }
    Record.prototype = Object.prototype;
    return (cells) => new Record(cells);`;
  try {
    return new Function('literalOf', code)(literalOf);
  } catch {
    // The process may not compile code.
    return undefined;
  }
}

function looping({ fields, isLiteral }: CsvShape): RecordMaker {
  const blank: Fields = Object.fromEntries(fields.map((field) => [field, '']));
  return (cells) => {
    const record = { ...blank };
    for (const [index, field] of fields.entries())
      record[field] = isLiteral[index] ? literalOf(cells.nextCell()) : cells.nextCell();
    return record;
  };
}

function newMaker(shape: CsvShape): RecordMaker {
  const { fields, header, hasPrototype } = shape;
  const plain = (fields.length <= MAX_COMPILED_FIELDS && compiled(shape)) || looping(shape);
  const stamped: RecordMaker = header ? (cells) => withHeader(plain(cells), header) : plain;
  return hasPrototype ? stamped : (cells) => Object.setPrototypeOf(stamped(cells), null);
}

const makers = new WeakMap<CsvShape, RecordMaker>();

export function recordMakerFor(shape: CsvShape): RecordMaker {
  const maker = makers.get(shape) ?? newMaker(shape);
  makers.set(shape, maker);
  return maker;
}
