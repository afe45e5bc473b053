// Options are declared as data. One declaration gives an option its flag, its help, its check, its type in the library, and its
// hand-over to Spark's tasks.
import { usage } from '../errors.ts';
import { parseSize, type Size } from '../sizes.ts';
import { oneOf, wholeNumber } from './checks.ts';
import { checkSpelling } from './spelling.ts';

export interface Option<T = unknown> {
  /** As help shows it, such as `-n, --partitions <n>`. An option that only the library has, has none. */
  flag?: string;
  help?: string;
  /** The heading that help lists it under. A command's own options have none. */
  group?: string;
  /** How the command line reads its value. A `list` may repeat. */
  kind: 'switch' | 'text' | 'count' | 'list';
  choices?: readonly string[];
  /** Whether it stays in this process. Spark's tasks get every other option, so those must survive JSON. */
  isLocal?: boolean;
  /** Throws for a bad value. `flag` is the option's name for the message. */
  check?(value: T, flag: string): unknown;
}

/** Options by their names in the library. */
export type Declarations = Record<string, Option>;

/** The options object that some declarations describe. */
export type OptionValues<D> = { -readonly [Name in keyof D]?: D[Name] extends Option<infer T> ? T : never };

export function switchOption(flag: string, help: string): Option<boolean> {
  return { flag, help, kind: 'switch' };
}

export function textOption<T = string>(flag: string, help: string, check?: Option<T>['check']): Option<NoInfer<T>> {
  return { flag, help, kind: 'text', check };
}

export function listOption(
  flag: string,
  help: string,
  check?: Option<string | readonly string[]>['check'],
): Option<string | readonly string[]> {
  return { flag, help, kind: 'list', check };
}

export function choiceOption<const T extends string>(flag: string, choices: readonly T[], help: string): Option<T> {
  return { flag, help, kind: 'text', choices, check: (value, name) => oneOf(value, choices, name) };
}

export function countOption(flag: string, help: string, least = 1, most?: number): Option<number> {
  return { flag, help, kind: 'count', check: (value, name) => wholeNumber(value, name, least, most) };
}

export function sizeOption(flag: string, help: string): Option<Size> {
  return textOption<Size>(flag, help, (value, name) => value === null || parseSize(value, name));
}

/** An option with no flag, such as a callback. */
export function libraryOption<T>({ isLocal = true } = {}): Option<T> {
  return { kind: 'text', isLocal };
}

/** Puts options under a heading of help. */
export function optionGroup<D extends Declarations>(group: string, declarations: D): D {
  for (const option of Object.values(declarations)) option.group = group;
  return declarations;
}

/** Refuses what is not an options object, and a name that was meant to be one of `names`. Other names are ignored. */
export function checkOptionNames(options: unknown, names: readonly string[], caller: string): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    const kind = Array.isArray(options) ? 'an array' : `the ${options === null ? 'value' : typeof options} ${String(options)}`;
    throw usage(`${caller} takes an object of options, not ${kind}`);
  }
  for (const [name, value] of Object.entries(options)) if (value !== undefined) checkSpelling(name, names, caller);
}

/** Checks the names of the options, and each one's value. `caller` is the function that got them. */
export function checkOptions(declarations: Declarations, options: object, caller: string): void {
  checkOptionNames(options, Object.keys(declarations), caller);
  for (const [name, { flag = name, check }] of Object.entries(declarations)) {
    const value: unknown = Reflect.get(options, name);
    if (value !== undefined) check?.(value, /^[\w-]+/.exec(flag)?.[0] ?? name);
  }
}

/** The options that another process needs to run the same job, in the order given. */
export function portableOptions<T extends object>(declarations: Declarations, options: T): T {
  const isPortable = ([name]: [string, unknown]): boolean => Object.hasOwn(declarations, name) && !declarations[name]?.isLocal;
  return Object.fromEntries(Object.entries(options).filter(isPortable)) as T;
}
