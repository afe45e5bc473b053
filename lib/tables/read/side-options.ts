// Input options for one side of a job that has two inputs.
import { DIALECT_OPTIONS } from '../../formats/settings.ts';
import { checkOptions, libraryOption, type Option, type OptionValues } from '../../runtime/options.ts';
import type { ReadOptions } from './options.ts';
import { INPUT_ROW_OPTIONS } from './row-options.ts';

export const SIDES = ['left', 'right'] as const;
export type Side = (typeof SIDES)[number];

/** The options that the two sides can have apart. */
export const SIDE_OPTIONS = { ...INPUT_ROW_OPTIONS, ...DIALECT_OPTIONS };

/** How to read one side. Its `add` and `where` come after the job's, and its other options take the place of the job's. */
export interface SideOptions extends OptionValues<typeof SIDE_OPTIONS> {}

function sideOption(side: Side): Option<SideOptions> {
  return { ...libraryOption({ isLocal: false }), check: (options) => checkOptions(SIDE_OPTIONS, options, `${side}Options`) };
}

export const SIDES_OPTIONS = { leftOptions: sideOption('left'), rightOptions: sideOption('right') };

export interface SidesOptions extends OptionValues<typeof SIDES_OPTIONS> {}

/** Options that have two names. */
const SYNONYMS = [
  ['header', 'noHeader'],
  ['quote', 'noQuote'],
];

/** The job's options as they are for one side. */
export function optionsOfSide(options: ReadOptions & SidesOptions, side: Side): ReadOptions {
  const own = options[`${side}Options`];
  if (!own) return options;
  const given = Object.entries(own).filter(([name, value]) => value !== undefined && Object.hasOwn(SIDE_OPTIONS, name));
  const overridden = SYNONYMS.filter((names) => given.some(([name]) => names.includes(name))).flat();
  return {
    ...options,
    ...Object.fromEntries([...overridden.map((name) => [name, undefined]), ...given]),
    add: [options.add ?? [], own.add ?? []].flat(),
    where: [options.where ?? [], own.where ?? []].flat(),
  };
}
