import { type Flag, LIST_COLUMNS, type Subcommand } from './model.ts';

const ACTIONS = { none: '', columns: ':column:_rpart_columns', path: ':path:_files', other: ':value: ' };

function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** The specifications of `_arguments`. A star lets a flag repeat, and `=` or `+` lets its value be joined to it. */
function specsOf({ names, help, value }: Flag): string[] {
  const action = typeof value === 'string' ? ACTIONS[value] : `:value:(${value.join(' ')})`;
  return names.map((name) => {
    const joiner = name.startsWith('--') ? '=' : '+';
    return `*${name}${value === 'none' ? '' : joiner}[${help.replace(/[[\]\\:]/g, '\\$&')}]${action}`;
  });
}

function commandCase({ name, flags, words }: Subcommand): string {
  const specs = [...flags.flatMap(specsOf), words ? `:word:(${words.join(' ')})` : '*:input:_files'];
  return `    ${name})\n      _arguments -S \\\n${specs.map((spec) => `        ${quote(spec)}`).join(' \\\n')} ;;`;
}

export function zshScript(commands: readonly Subcommand[]): string {
  return `#compdef rpart
# Completions for rpart. After compinit, load them with: source <(rpart completions zsh)
_rpart_columns() {
  local -a names
  names=(\${(f)"$(rpart ${LIST_COLUMNS} -- "$rpart_line" 2>/dev/null)"})
  compset -P '*,'
  compadd -q -S , -a names
}

_rpart() {
  local rpart_line="\${words[*]}"
  if ((CURRENT == 2)); then
    local -a subcommands=(
${commands.map(({ name, summary }) => `      ${quote(`${name}:${summary}`)}`).join('\n')}
    )
    _describe command subcommands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${commands.map(commandCase).join('\n')}
  esac
}

if [[ $funcstack[1] == _rpart ]]; then _rpart "$@"; else compdef _rpart rpart; fi
`;
}
