import { type Flag, LIST_COLUMNS, type Subcommand } from './model.ts';

/** `-x` is for a value that is no path, and `-r -F` for one that is. */
const VALUES = { none: '', columns: " -x -a '(__rpart_columns)'", path: ' -r -F', other: ' -x' };

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

function flagWords({ names, help, value }: Flag): string {
  const switches = names.map((name) => (name.startsWith('--') ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`));
  return `${switches.join(' ')}${typeof value === 'string' ? VALUES[value] : ` -x -a ${quote(value.join(' '))}`} -d ${quote(help)}`;
}

function commandLines({ name, summary, flags, words }: Subcommand): string[] {
  const start = `complete -c rpart -n '__rpart_command ${name}'`;
  return [
    `complete -c rpart -n __fish_use_subcommand -f -a ${name} -d ${quote(summary)}`,
    ...(words ? [`${start} -f -a ${quote(words.join(' '))}`] : []),
    ...flags.map((flag) => `${start} ${flagWords(flag)}`),
  ];
}

export function fishScript(commands: readonly Subcommand[]): string {
  return `# Completions for rpart. Load them with: rpart completions fish | source
function __rpart_command
  set -l words (commandline -opc)
  test "$words[2]" = $argv[1]
end

function __rpart_columns
  set -l earlier (commandline -ct | string replace -r -- '^--[\\w-]+=' '' | string unescape | string match -r -- '.*,')
  for name in (rpart ${LIST_COLUMNS} -- (commandline -p | string collect) 2>/dev/null)
    printf '%s%s\\tcolumn\\n' "$earlier" $name
  end
end

${commands.flatMap(commandLines).join('\n')}
`;
}
