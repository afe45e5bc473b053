// Column names come from a file, so they never pass through `compgen -W` or `eval`, which would run what they hold.
import { type Flag, LIST_COLUMNS, type Subcommand } from './model.ts';

function valueCase({ names, value }: Flag): string[] {
  if (value === 'none') return [];
  const action = typeof value === 'string' ? `kind=${value}` : `kind=words words='${value.join(' ')}'`;
  return [`        ${names.join('|')}) ${action} ;;`];
}

function commandCase({ name, flags, words }: Subcommand): string {
  return [
    `    ${name})`,
    `      flags='${flags.flatMap(({ names }) => names).join(' ')}'`,
    ...(words ? [`      words='${words.join(' ')}'`] : []),
    '      case $previous in',
    ...flags.flatMap(valueCase),
    '      esac ;;',
  ].join('\n');
}

export function bashScript(commands: readonly Subcommand[]): string {
  return `# Completions for rpart. Load them with: source <(rpart completions bash)
_rpart_columns() {
  local typed=$1 quote= earlier= name
  case $typed in
    [\\"\\']*) quote=\${typed:0:1} typed=\${typed:1} ;;
    *) typed=\${typed//\\\\/} ;;
  esac
  [[ $typed == *,* ]] && earlier=\${typed%,*},
  while IFS= read -r name; do
    name=$earlier$name
    [[ $name == "$typed"* ]] || continue
    if [[ -z $quote ]]; then
      printf -v name %q "$name"
      COMPREPLY+=("\${name//\\\\,/,}")
    elif [[ $name != *[\\"\\'\\$\\\`\\\\!]* ]]; then
      COMPREPLY+=("$name")
    fi
  done < <(rpart ${LIST_COLUMNS} -- "$COMP_LINE" 2>/dev/null)
}

_rpart() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} kind= flags='--help --version' words=
  COMPREPLY=()
  # Bash makes three words of --by=name.
  if [[ $current == = ]]; then current=; elif [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD-2]}; fi
  ((COMP_CWORD > 1)) && case \${COMP_WORDS[1]} in
${commands.map(commandCase).join('\n')}
  esac
  ((COMP_CWORD == 1)) && words='${commands.map(({ name }) => name).join(' ')}'
  if [[ -z $kind && $current == -* ]]; then kind=words words=$flags; fi
  if [[ -z $kind && -n $words ]]; then kind=words; fi
  case $kind in
    words) COMPREPLY=($(compgen -W "$words" -- "$current")) ;;
    columns) _rpart_columns "$current" ;;
  esac
  # Where nothing is offered, bash offers paths.
  [[ -z $kind || $kind == path ]] || compopt +o default 2>/dev/null
  return 0
}
complete -o default -F _rpart rpart
`;
}
