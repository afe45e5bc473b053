// Columns of records that are JavaScript objects.
import { listed, quoted, RpartError } from '../../errors.ts';
import { loosely, unknownColumn } from '../../keys/columns.ts';

export const ABSENT = Symbol('absent');
/** Enough names for a message, however many the records have between them. */
const MAX_NAMES = 200;

type Fields = Record<string, unknown>;

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

/** A getter of the record's class counts as a member; `constructor` and its like do not. */
function memberOf(record: unknown, name: string): unknown {
  if (!isObject(record)) return ABSENT;
  return Object.hasOwn(record, name) || (name in record && !(name in Object.prototype)) ? record[name] : ABSENT;
}

/** Finds one column in each record: by exact name, then as a dotted path, then ignoring case and outer spaces. */
export class Column {
  /** As the records spell it, once one has had it. */
  name: string;
  readonly #asked: string;
  readonly #loose: string;
  readonly #path: string[];
  /** The names of the records that lacked the column, and whether each is the column's, loosely. */
  readonly #names = new Map<string, boolean>();
  #isFound = false;
  #isMissed = false;

  constructor(name: string) {
    this.name = name;
    this.#asked = name;
    this.#loose = loosely(name);
    this.#path = name.split('.');
  }

  /** The record's cell, or `ABSENT`. */
  read(record: unknown): unknown {
    let name = this.#asked;
    let cell = memberOf(record, name);
    if (cell === ABSENT && this.#path.length > 1) cell = this.#path.reduce(memberOf, record);
    if (cell === ABSENT && isObject(record)) {
      name = this.#looseName(record);
      cell = memberOf(record, name);
    }
    if (cell === ABSENT) this.#isMissed = true;
    else if (!this.#isFound) {
      this.#isFound = true;
      this.name = name;
    }
    return cell;
  }

  #looseName(record: Fields): string {
    const names = Object.keys(record).filter((name) => {
      const matches = this.#names.get(name) ?? loosely(name) === this.#loose;
      if (this.#names.size < MAX_NAMES) this.#names.set(name, matches);
      return matches;
    });
    if (names.length <= 1) return names[0] ?? this.#asked;
    const message = `column ${quoted(this.#asked)} is ambiguous, so spell it as one of ${listed(names)}`;
    throw new RpartError('UNKNOWN_COLUMN', message, { column: this.#asked });
  }

  /** Throws if there were records and none had the column. */
  checkFound(): void {
    if (this.#isMissed && !this.#isFound) throw unknownColumn(this.#asked, [...this.#names.keys()]);
  }
}

export function hasColumn(record: unknown, name: string): boolean {
  return new Column(name).read(record) !== ABSENT;
}
