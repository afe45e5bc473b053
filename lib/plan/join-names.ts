// The names that the right's columns have in a join's result, where none may hide one of the left's.
import { quoted } from '../errors.ts';
import { put } from '../formats/scan/rewrite.ts';
import type { Step } from '../formats/scan/row-program.ts';
import { type Blocks, keyAt, valueAt, valueSize, valueText } from '../kernel/blocks.ts';
import { FLAG_FRAGMENT, OP_ASIDE, OP_OPEN } from '../kernel/opcodes.ts';
import { rewriteValues } from '../shuffle/rewrite-values.ts';
import type { Table } from '../tables/read/table.ts';

const SUFFIX = '_right';
/** JSON cannot hold this character unescaped. */
const MARK = '\x01';
const STRING_OR_BRACKET = /("[^"\\]*(?:\\.[^"\\]*)*")(:?)|[[\]{}]/g;

/** Gives each of `names` the suffix until it is none of the `taken`, and no other of the `names`. */
function freeNames(names: readonly string[], taken: Iterable<string>): Map<string, string> {
  const [own, used] = [new Set(names), new Set(taken)];
  const result = new Map<string, string>();
  for (const wanted of names) {
    let name = wanted;
    while (used.has(name) || (name !== wanted && own.has(name))) name += SUFFIX;
    used.add(name);
    result.set(wanted, name);
  }
  return result;
}

/** The right's fields other than its key, each with its name in the result. */
export function rightColumnNames(left: readonly string[], right: readonly string[], key: readonly string[]): Map<string, string> {
  const keyFields = new Set(key);
  return freeNames(
    right.filter((field) => !keyFields.has(field)),
    left,
  );
}

/** Renames the outermost members in the text that follows a left row, which has no space before those members' colons. */
function renameMembers(text: string, rename: (name: string) => string): string {
  let depth = 0;
  return text.replace(STRING_OR_BRACKET, (token, name?: string, colon?: string) => {
    if (name === undefined) depth += token === '{' || token === '[' ? 1 : -1;
    return name && colon && depth === 0 ? `${JSON.stringify(rename(JSON.parse(name)))}:` : token;
  });
}

/**
 * Keeps a join's names apart when they were chosen from a sample of the left's JSON members. A later row may have a
 * member that one of the right's columns is already named for. In that row alone, the right's member is renamed.
 */
export class LateClashes {
  /** The first steps of the left's program. They set aside the members that have the right's names. */
  readonly steps: Step[];
  readonly #left: Table;
  readonly #names: string[];
  #hasMarked = false;
  #hasNoticed = false;

  constructor(left: Table, rightNames: string[]) {
    this.#left = left;
    this.#names = rightNames;
    this.steps = [{ op: OP_OPEN, flags: FLAG_FRAGMENT }, ...rightNames.map((name) => put(name, name)), { op: OP_ASIDE }];
  }

  /** Passes the left's rows on. One that may clash gets a mark at its start, and another before its closing brace. */
  marked(left: Blocks): Blocks {
    const { heap } = this.#left.context.workspace;
    return rewriteValues(heap, left, (row) => {
      // The size of what was set aside stands just before the key.
      if (heap.get(keyAt(heap, row), -4) === 0) return undefined;
      this.#hasMarked = true;
      return `${MARK}${valueText(heap, row).trimEnd().slice(0, -1)}${MARK}}`;
    });
  }

  /** Passes the joined rows on, without their marks and clashes. */
  renamed(joined: Blocks): Blocks {
    const { heap } = this.#left.context.workspace;
    const isMarked = (row: number): boolean => valueSize(heap, row) > 0 && heap.bytes[valueAt(heap, row)] === MARK.charCodeAt(0);
    return rewriteValues(heap, joined, (row) =>
      this.#hasMarked && isMarked(row) ? this.#rename(valueText(heap, row)) : undefined,
    );
  }

  #rename(joined: string): string {
    const [, left = '', right = ''] = joined.split(MARK);
    if (right === '}') return left + right;
    const names = freeNames(this.#names, Object.keys(JSON.parse(`${left}}`)));
    const renamed = renameMembers(right, (name) => {
      const free = names.get(name) ?? name;
      if (free !== name) this.#notice(name, free);
      return free;
    });
    return left.trimEnd() + renamed;
  }

  #notice(name: string, free: string): void {
    if (this.#hasNoticed) return;
    this.#hasNoticed = true;
    this.#left.context.notices.notice(
      `${this.#left.name} has the member ${quoted(name)} only far from its top, so the right's ${quoted(name)} is ${quoted(free)} just in the rows that have both; to have one name for it throughout, join a file`,
    );
  }
}
