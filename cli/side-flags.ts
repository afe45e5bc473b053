// `--left-X` and `--right-X`: a flag for each input option that one side of `join` or `subtract` can have alone.
import type { Command } from 'commander';
import { SIDE_OPTIONS, SIDES, type Side, type SidesOptions } from '../lib/tables/read/side-options.ts';
import { flagOf } from './options.ts';

const SIDES_HELP = `For one input:
  --left-X, --right-X   an option X of "Input", or --where or --add, for that
                        side alone, as in --right-no-header`;

/** Help names them once for all, since there are so many. */
export function addSideFlags(command: Command): Command {
  for (const side of SIDES) {
    for (const option of Object.values(SIDE_OPTIONS)) {
      if (option.flag) command.addOption(flagOf(option.flag.replace('--', `--${side}-`), option).hideHelp());
    }
  }
  return command.addHelpText('after', `\n${SIDES_HELP}`);
}

/** Gathers `leftSkip` and the like into `leftOptions` and `rightOptions`. */
export function sidesOptionsOf(flags: object): SidesOptions {
  const optionsOf = (side: Side): object =>
    Object.fromEntries(
      Object.keys(SIDE_OPTIONS).map((name) => [
        name,
        Reflect.get(flags, side + name.replace(/^./, (first) => first.toUpperCase())),
      ]),
    );
  return { leftOptions: optionsOf('left'), rightOptions: optionsOf('right') };
}
