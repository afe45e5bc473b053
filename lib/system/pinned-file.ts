// One version of a file that another process may replace while it is being read.
import fs from 'node:fs';
import { IS_WINDOWS, ifExists, type RandomAccess, randomAccess } from './files.ts';

export interface PinRules {
  /** Closes the file when it closes itself. */
  owner: { defer(close: () => unknown): unknown };
  /** Where the file may be moved to. */
  laterPath?: string;
  /** The error for a read of a file that has been replaced. Only Windows has such reads. */
  replaced(): Error;
}

/** Opening a named pipe would otherwise wait for its writer, deaf to signals. */
const FLAGS = fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0);

/** An open descriptor keeps its inode number from being reused. With none held, the size and the time must agree too. */
function versionOf({ dev, ino, size, mtimeNs }: fs.BigIntStats): string {
  return IS_WINDOWS ? `${dev}:${ino}:${size}:${mtimeNs}` : `${dev}:${ino}`;
}

/** The file is held open, except on Windows, where that would stop anyone from replacing it. There each read opens it anew. */
export class PinnedFile implements RandomAccess {
  readonly stat: fs.Stats;
  readonly #version: string;
  readonly #paths: string[];
  readonly #rules: PinRules;
  readonly #held: RandomAccess | undefined;

  private constructor(fd: number, path: string, rules: PinRules) {
    this.stat = fs.fstatSync(fd);
    this.#version = versionOf(fs.fstatSync(fd, { bigint: true }));
    this.#paths = rules.laterPath === undefined ? [path] : [path, rules.laterPath];
    this.#rules = rules;
    this.#held = IS_WINDOWS ? undefined : randomAccess(fd);
  }

  /** Returns undefined if there is no such file. */
  static open(path: string, rules: PinRules): PinnedFile | undefined {
    const fd = ifExists(() => fs.openSync(path, FLAGS));
    if (fd === undefined) return undefined;
    if (!IS_WINDOWS) rules.owner.defer(() => fs.closeSync(fd));
    try {
      return new PinnedFile(fd, path, rules);
    } finally {
      if (IS_WINDOWS) fs.closeSync(fd);
    }
  }

  /** Whether the first of these paths that exists leads to this version. */
  isAt(...paths: string[]): boolean {
    for (const path of paths) {
      const stat = ifExists(() => fs.statSync(path, { bigint: true, throwIfNoEntry: false }));
      if (stat) return versionOf(stat) === this.#version;
    }
    return false;
  }

  read(into: Buffer, position: number): number {
    if (this.#held) return this.#held.read(into, position);
    for (const path of this.#paths) {
      const fd = ifExists(() => fs.openSync(path, FLAGS));
      if (fd === undefined) continue;
      try {
        if (versionOf(fs.fstatSync(fd, { bigint: true })) === this.#version) return randomAccess(fd).read(into, position);
      } finally {
        fs.closeSync(fd);
      }
    }
    throw this.#rules.replaced();
  }
}
