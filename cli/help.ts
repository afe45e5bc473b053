// The layout of help. A command's own options and its examples come first, so that they are on the first screen.
import { type Command, Help, type HelpConfiguration } from 'commander';

/** The headings that lead, in order. The groups of options that commands share follow them. */
const LEADING = [/^Commands:/, /^Arguments:/, /^Options:/, /^Examples?:/, /^Rows and columns:/];

function rankOf(section: string): number {
  // The usage line and the description have no heading.
  if (!/^[A-Z][\w ]+:\n/.test(section)) return -1;
  const rank = LEADING.findIndex((heading) => heading.test(section));
  return rank < 0 ? LEADING.length : rank;
}

export const HELP: HelpConfiguration = {
  subcommandTerm: (command) => command.name(),
  formatHelp(command: Command, helper: Help): string {
    const sections = Help.prototype.formatHelp.call(helper, command, helper).trimEnd().split('\n\n');
    return `${sections.sort((a, b) => rankOf(a) - rankOf(b)).join('\n\n')}\n`;
  },
};
