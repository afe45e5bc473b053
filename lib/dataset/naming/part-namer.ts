// How the files of a dataset get their paths.

import type { PartEntry } from '../manifest.ts';

/** Which file is to be named. */
export interface PartPlace {
  /** The key, in a value partition. */
  values: string[] | undefined;
  /** The partition's number. */
  number: number;
  /** 0 for a partition's first file. */
  sequence: number;
  /** The path of an earlier file of the partition. */
  sibling: string | undefined;
}

export interface PartNamer {
  /** Whether a new name could be taken for an old one, so that `claim` must first hear of every old file. */
  readonly needsClaims: boolean;
  claim(entry: PartEntry): void;
  pathOf(place: PartPlace): string;
  /** The numbers in an old file's name. Once files have been dropped, these are no longer its place in the list. */
  numbersOf(entry: PartEntry): Pick<PartPlace, 'number' | 'sequence'>;
}
