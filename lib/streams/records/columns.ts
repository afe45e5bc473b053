// Columns of records that are JavaScript objects. Names and positions follow the jobs' rule in lib/keys/columns.ts.
import { isSameList } from '../../formats/schema.ts';
import { indexOfColumn, indexOfName, unknownColumn } from '../../keys/columns.ts';
import type { Lines } from '../rows/lines.ts';
import { type Fields, isObject } from './fields.ts';
import { headerOf } from './header.ts';
import { ABSENT } from './text.ts';

/** Enough names for a message, however many the records have between them. */
const MAX_NAMES = 200;

/** A getter of the record's class counts as a member; `constructor` and its like do not. */
function memberOf(record: unknown, name: string): unknown {
  if (!isObject(record)) return ABSENT;
  return Object.hasOwn(record, name) || (name in record && !(name in Object.prototype)) ? record[name] : ABSENT;
}

/**
 * Finds one column in each record: by exact name, then as a dotted path, then ignoring case and outer spaces. A number that
 * is no name in the first record is a position there.
 */
export class RecordColumn {
  /** As the records spell it, once one has had it. */
  name: string;
  readonly #asked: string;
  readonly #path: string[];
  /** The names of the records that lacked the column. */
  readonly #otherNames = new Set<string>();
  /** The names of the last record that lacked the exact one, and the one among them that the column is. */
  #last: { names: string[]; match: string | undefined } | undefined;
  #atPosition: string | undefined;
  #isFound = false;
  #isMissed = false;

  constructor(name: string) {
    this.name = name;
    this.#asked = name;
    this.#path = name.split('.');
  }

  /** The record's cell, or `ABSENT`. */
  read(record: unknown): unknown {
    let name = this.#asked;
    let cell = this.#readExactly(record);
    if (cell === ABSENT && isObject(record)) {
      name = this.#otherName(record) ?? name;
      cell = memberOf(record, name);
    }
    if (cell === ABSENT) this.#isMissed = true;
    else if (!this.#isFound) {
      this.#isFound = true;
      this.name = name;
    }
    return cell;
  }

  /** The field that the column is in every one of some lines that has it, if there is such a field. It reads their first record. */
  fieldIn({ shape }: Lines, first: Fields): string | undefined {
    try {
      if (this.read(first) === ABSENT) return undefined;
    } catch {
      // The error comes again, in its place, when the records are read one by one.
      return undefined;
    }
    if (Object.hasOwn(first, this.#asked)) return this.#asked;
    // Each JSON record may spell the name in its own way.
    return shape.syntax === 'csv' && this.#readExactly(first) === ABSENT ? this.#otherName(first) : undefined;
  }

  /** Throws if there were records and none had the column. */
  checkFound(): void {
    if (this.#isMissed && !this.#isFound) throw unknownColumn(this.#asked, [...this.#otherNames]);
  }

  #readExactly(record: unknown): unknown {
    const cell = memberOf(record, this.#asked);
    return cell === ABSENT && this.#path.length > 1 ? this.#path.reduce(memberOf, record) : cell;
  }

  #otherName(record: Fields): string | undefined {
    const names = Object.keys(record);
    if (this.#last && isSameList(this.#last.names, names)) return this.#last.match ?? this.#atPosition;
    this.#last = { names, match: names[indexOfName(this.#asked, names)] };
    for (const name of names) if (this.#otherNames.size < MAX_NAMES) this.#otherNames.add(name);
    const isFirst = !this.#isFound && !this.#isMissed;
    if (isFirst && this.#last.match === undefined && !Array.isArray(record)) {
      const header = headerOf(record) ?? names;
      this.#atPosition = header[indexOfColumn(this.#asked, header)];
    }
    return this.#last.match ?? this.#atPosition;
  }
}

/** Whether a record has a column of this name. A position does not count. */
export function hasColumn(record: unknown, name: string): boolean {
  if (memberOf(record, name) !== ABSENT || name.split('.').reduce(memberOf, record) !== ABSENT) return true;
  return isObject(record) && indexOfName(name, Object.keys(record)) >= 0;
}
