// The usual names: `country=FR/part-00000.csv` in value directories, and elsewhere `part-00003.csv`.

import { posix } from 'node:path';
import type { PartEntry } from '../manifest.ts';
import { directoryName, partName } from '../names.ts';
import type { NameRegistry } from './name-registry.ts';
import type { PartNamer, PartPlace } from './part-namer.ts';

export class HiveNamer implements PartNamer {
  readonly needsClaims: boolean;
  readonly #columns: readonly string[];
  readonly #extension: string;
  readonly #registry: NameRegistry;

  /** `extension` starts with its dot. */
  constructor(columns: readonly string[], extension: string, registry: NameRegistry) {
    this.needsClaims = registry.foldsCase;
    this.#columns = columns;
    this.#extension = extension;
    this.#registry = registry;
  }

  claim({ path, values = [] }: PartEntry): void {
    values.forEach((value, index) => void this.#registry.claim(path.split('/', index + 1).join('/'), value));
  }

  /** Different values have different names, so they can collide only where case is folded. */
  #directoryOf(values: readonly string[]): string {
    const registry = this.#registry;
    return values.reduce((path, value, index) => {
      const column = this.#columns[index] ?? '';
      const usual = path + directoryName(column, value, registry.fit);
      const isFree = !registry.foldsCase || registry.claim(usual, value);
      return `${isFree ? usual : path + directoryName(column, value, registry.fit, true)}/`;
    }, '');
  }

  pathOf({ values, number, sequence, sibling }: PartPlace): string {
    if (!values) return partName(number, sequence) + this.#extension;
    const directory = sibling === undefined ? this.#directoryOf(values) : `${posix.dirname(sibling)}/`;
    return directory + partName(sequence) + this.#extension;
  }

  numbersOf({ path, values, partition }: PartEntry): Pick<PartPlace, 'number' | 'sequence'> {
    const [, first = 0, second = 0] = /part-(\d+)(?:_(\d+))?\.[^/]*$/.exec(path) ?? [];
    return values ? { number: partition, sequence: Number(first) } : { number: Number(first), sequence: Number(second) };
  }
}
