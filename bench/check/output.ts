// Decides whether a directory holds the right answer to a job.
import fs from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../job.ts';
import { outputOf } from '../measure.ts';
import { Digest } from './digest.ts';
import { dataFiles } from './files.ts';
import { addSum, expectedRows, SUM_COLUMN, toCents } from './model.ts';
import { OrderCheck, type Term } from './order.ts';
import { columnIndex, Mismatch, type Row, readRows, rowHasher } from './rows.ts';

/** Throws a `Mismatch` if the output is wrong. Returns the ways in which a right one falls short of rpart's promises. */
export type Check = (directory: string) => Promise<string[]>;

/** `named`: a file holds one key, which its path names. `hashed`: a file holds any keys, and each key has one file. */
type Placement = 'named' | 'hashed';

/** Checks that each row is in the right file. */
class PlacementCheck {
  /** Whether some key has several files. */
  scattered = false;
  readonly #placement: Placement;
  readonly #homes = new Map<string, string>();

  constructor(placement: Placement) {
    this.#placement = placement;
  }

  follower(path: string, keyAt: number): (row: Row) => void {
    let lastHash: number | undefined;
    return (row) => {
      if (row.hash(keyAt) === lastHash) return;
      lastHash = row.hash(keyAt);
      const key = row.text(keyAt);
      const moved = (this.#homes.get(key) ?? path) !== path;
      const belongs = this.#placement === 'named' ? path.split(/[=/_.]/).includes(key) : !moved;
      if (!belongs) throw new Mismatch(`a row of ${key} is in ${path}`);
      this.scattered ||= moved;
      this.#homes.set(key, path);
    };
  }
}

interface Expectations {
  placement?: Placement;
  /** In place of the job's own order. */
  order?: Term[];
}

/** Compares every cell of every row with the model's, and checks each row's file and its place in that file. */
export function checkJob(job: Job, { placement = 'named', order: terms }: Expectations = {}): Check {
  return async (directory) => {
    const found = new Digest();
    const order = new OrderCheck(job, terms);
    const places = new PlacementCheck(placement);
    let inexact = false;
    for (const path of dataFiles(directory)) {
      order.restart();
      await readRows(join(directory, path), (columns) => {
        const follow = order.follower(columns);
        const place = job.kind === 'partition' ? places.follower(path, columnIndex(columns, job.by)) : undefined;
        const hash = rowHasher(columns.map((name) => (name === SUM_COLUMN ? undefined : name)));
        const sumAt = columns.indexOf(SUM_COLUMN);
        return (row) => {
          follow(row);
          place?.(row);
          if (sumAt < 0) return found.add(hash(row));
          const sum = row.text(sumAt);
          inexact ||= !/^\d+(\.\d\d?)?$/.test(sum);
          found.add(addSum(hash(row), toCents(sum)));
        };
      });
    }
    const expected = await expectedRows(job);
    if (found.rows !== expected.rows) throw new Mismatch(`${found.rows} rows instead of ${expected.rows}`);
    if (found.sum !== expected.sum) throw new Mismatch('some cells differ');
    const flaws = { 'input order lost': !order.stable, 'several files per key': places.scattered, 'inexact sums': inexact };
    return Object.entries(flaws).flatMap(([flaw, present]) => (present ? [flaw] : []));
  };
}

/** For a program that copies or compresses a table: all its rows, in order. */
export function checkCopy(input: Job['input']): Check {
  return checkJob({ kind: 'sort', input, by: 'id' });
}

export function checkSameFile(original: string): Check {
  return async (directory) => {
    const [copy = ''] = dataFiles(directory);
    if (outputOf('cmp', '-s', original, join(directory, copy)) === undefined) throw new Mismatch('the copy differs');
    return [];
  };
}

export function checkText(expected: string): Check {
  return async (directory) => {
    const text = [...dataFiles(directory)].map((path) => fs.readFileSync(join(directory, path), 'utf8')).join('');
    if (text !== expected) throw new Mismatch(`${JSON.stringify(text)} instead of ${JSON.stringify(expected)}`);
    return [];
  };
}
