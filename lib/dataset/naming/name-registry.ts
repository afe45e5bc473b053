// The names that a new version of a dataset has given out, and the rules of the file system that they must keep to.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { foldsCase, hasWindowsNames } from '../../system/file-system.ts';
import { ignoring, makeDirectory } from '../../system/files.ts';
import { percent, UNFIT_FOR_WINDOWS } from '../names.ts';
import { PathSet } from '../path-set.ts';

export class NameRegistry {
  readonly foldsCase: boolean;
  readonly #trials: string;
  /** Each claimed path, and the same with its owner. */
  readonly #claims = new PathSet();
  #hasWindowsNames: boolean | undefined;

  /** `staging` is a folder on the dataset's file system. Names are tried out beside it. */
  constructor(staging: string) {
    this.foldsCase = foldsCase(staging);
    this.#trials = dirname(staging);
  }

  /** Escapes what the file system would refuse in a name. */
  readonly fit = (name: string): string => {
    const escaped = name.replace(UNFIT_FOR_WINDOWS, percent);
    if (escaped === name) return name;
    this.#hasWindowsNames ??= hasWindowsNames(this.#trials);
    return this.#hasWindowsNames ? escaped : name;
  };

  /** Claims a path for an owner. Returns false if another has it, or has one that the file system takes for the same. */
  claim(path: string, owner: string): boolean {
    return this.foldsCase ? this.#claimOnDisk(path, owner) : this.#claimInMemory(path, owner);
  }

  /** File systems fold by tables of their own, so only they can say which names are the same. */
  #claimOnDisk(path: string, owner: string): boolean {
    const file = join(this.#trials, 'names', path, '.owner');
    makeDirectory(dirname(file));
    ignoring(['EEXIST'], () => fs.writeFileSync(file, owner, { flag: 'wx' }));
    return fs.readFileSync(file, 'utf8') === owner;
  }

  #claimInMemory(path: string, owner: string): boolean {
    const claim = `${path}\0${owner}`;
    if (this.#claims.has(path)) return this.#claims.has(claim);
    this.#claims.add(path);
    this.#claims.add(claim);
    return true;
  }
}
