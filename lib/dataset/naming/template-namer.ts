// Names files by a template. Whatever a key holds, its file is visible, inside the directory, and its own.

import { withoutCompression } from '../../formats/compression/index.ts';
import type { PartEntry } from '../manifest.ts';
import {
  escapeText,
  escapeValue,
  fiveDigits,
  isDesktopFile,
  isReservedName,
  NAME_BYTES,
  percent,
  sequenceSuffix,
  withHash,
} from '../names.ts';
import type { NameRegistry } from './name-registry.ts';
import type { PartNamer, PartPlace } from './part-namer.ts';
import { parseTemplate, type Template, type Token } from './template.ts';

/** The empty key, where Hive's name for it would mean nothing, and its `_` would hide the file. */
const EMPTY = 'EMPTY';
/** A file's name leaves this much for its sequence and its extensions. */
const ENDING_BYTES = 32;
/** A collision is seen and tried again, so the hash that avoids one can be short. */
const HASH_DIGITS = 8;

function unhidden(name: string): string {
  const isHidden = /^[._]/.test(name) || isReservedName(name) || isDesktopFile(name);
  return isHidden ? percent(name.charAt(0)) + name.slice(1) : name;
}

export class TemplateNamer implements PartNamer {
  readonly needsClaims: boolean;
  readonly #template: Template;
  readonly #columns: readonly string[];
  readonly #compression: string;
  readonly #registry: NameRegistry;

  /** The template must be settled. `compression` is the extension of that, or empty. */
  constructor(template: string, columns: readonly string[], compression: string, registry: NameRegistry) {
    this.needsClaims = columns.length > 0;
    this.#template = parseTemplate(template);
    this.#columns = columns;
    this.#compression = compression;
    this.#registry = registry;
  }

  /** One name of a path, before any collision is seen to. */
  #render(tokens: readonly Token[], values: readonly string[], number: number, size: number): string {
    const text = tokens.reduce<string>((before, token) => {
      if (typeof token === 'string') return before + token;
      const value = values[this.#columns.indexOf(token.name)];
      if (value === undefined) return before + fiveDigits(number);
      return before + (before.endsWith('=') ? escapeValue(value) : escapeText(value) || EMPTY);
    }, '');
    const name = this.#registry.fit(unhidden(text));
    return Buffer.byteLength(name) > size ? withHash(name, name, size) : name;
  }

  #stemOf(values: readonly string[], number: number): string {
    return this.#render(this.#template.segments.at(-1) ?? [], values, number, NAME_BYTES - ENDING_BYTES);
  }

  /** A path with no extension. Compressed and plain files of different keys would look like one key's, so claims go by this. */
  #withoutExtension(path: string): string {
    return withoutCompression(path).slice(0, -this.#template.extension.length);
  }

  claim({ path, values }: PartEntry): void {
    const names = path.split('/');
    if (this.#registry.foldsCase)
      names.slice(0, -1).forEach((name, index) => void this.#registry.claim(names.slice(0, index + 1).join('/'), name));
    this.#registry.claim(this.#withoutExtension(path), JSON.stringify(values));
  }

  /** `name` if `isFree` takes it, and else the same with a hash of `identity`. */
  #firstFree(name: string, identity: string, size: number, isFree: (name: string) => boolean): string {
    let found = name;
    for (let salt = 0; !isFree(found); salt++) found = withHash(name, `${salt}${identity}`, size, HASH_DIGITS);
    return found;
  }

  /** Keys may share a directory, but only under one spelling. */
  #directoryOf(values: readonly string[], number: number): string {
    const registry = this.#registry;
    return this.#template.segments.slice(0, -1).reduce((path, tokens) => {
      const name = this.#render(tokens, values, number, NAME_BYTES);
      const isFree = (spelling: string): boolean => !registry.foldsCase || registry.claim(path + spelling, spelling);
      return `${path}${this.#firstFree(name, name, NAME_BYTES, isFree)}/`;
    }, '');
  }

  pathOf({ values = [], number, sequence }: PartPlace): string {
    const directory = this.#directoryOf(values, number);
    const suffix = sequenceSuffix(sequence);
    const owner = JSON.stringify(values);
    const isFree = (stem: string): boolean => !this.needsClaims || this.#registry.claim(directory + stem + suffix, owner);
    const stem = this.#firstFree(this.#stemOf(values, number), owner, NAME_BYTES - ENDING_BYTES, isFree);
    return directory + stem + suffix + this.#template.extension + this.#compression;
  }

  /** The number that `{part}` stands for in a path: of those in its runs of digits, the one that gives the path. */
  #numberIn(path: string): number | undefined {
    const candidates = [...path.matchAll(/(?=(\d{5,7}))/g)].flatMap(([, digits = '']) =>
      [5, 6, 7].map((length) => Number(digits.slice(0, length))),
    );
    return candidates.find((number) => this.#directoryOf([], number) + this.#stemOf([], number) === path);
  }

  numbersOf({ path, values, partition }: PartEntry): Pick<PartPlace, 'number' | 'sequence'> {
    const plain = this.#withoutExtension(path);
    const stem = plain.slice(plain.lastIndexOf('/') + 1);
    // A key may itself end as a sequence does.
    const sequence = stem === this.#stemOf(values ?? [], partition) ? 0 : Number(/_(\d{5,})$/.exec(stem)?.[1] ?? 0);
    return { number: values ? partition : (this.#numberIn(plain) ?? partition), sequence };
  }
}
