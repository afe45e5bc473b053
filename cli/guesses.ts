// Answers a flag or a command from another tool with rpart's form of it.
import type { Command } from 'commander';
import { intendedName } from '../lib/runtime/spelling.ts';

/** Other tools' flags, each with what rpart has in their place. The first form whose flag the command has is the answer. */
const FLAGS: [guesses: string, ...forms: string[]][] = [
  ['--key --keys -k -g --group --partition-by --subset --on --by --using', '--by', '--on'],
  ['--column --columns --cols --fields -f -c', '--select'],
  ['--filter --query', '--where'],
  ['--sep --separator --delim --fs --ifs -d -t -F', '--delimiter'],
  ['--no-headers --headerless --implicit-csv-header -N', '--no-header'],
  ['--skiprows --skip-rows --skip-lines', '--skip'],
  ['--na --na-values --nullstr', '--null'],
  ['--output --output-dir --outdir --out-dir --dest', '--out'],
  ['--force --overwrite', '--mode overwrite'],
  ['--append', '--mode append'],
  ['--parts --num-partitions --buckets --chunks', '--partitions'],
  ['--lines -l --chunk-size --rows', '--max-rows'],
  ['--bytes -b --size', '--max-size'],
  ['--csv --ocsv', '--to csv'],
  ['--tsv --otsv', '--to tsv'],
  ['--json --ojson', '--to json'],
  ['--ndjson --jsonl --ojsonl', '--to ndjson'],
  ['--parquet', '--to parquet'],
  ['--table --pretty --opprint', '--to table'],
  ['--output-format --out-format', '--to'],
  ['--compression --codec', '--compress'],
  ['--zstd', '--compress zstd'],
  ['-z', '--gzip'],
  ['--inner', '--how inner'],
  ['--left', '--how left'],
  ['--right', '--how right'],
  ['--full --outer', '--how full'],
  ['--semi', '--how semi'],
  ['--left-on', '--on'],
  ['--jobs -j --parallel --nthreads', '--threads'],
  ['--buffer-size -S --memory-limit', '--memory'],
  ['--temporary-directory -T --tmp-dir --temp-dir', '--tmp'],
  ['-q --silent', '--quiet'],
];

/** Flags whose work rpart does in another way. */
const OTHER_WAYS: [guesses: string, advice: string][] = [
  ['--desc --descending --reverse -r -R', 'put :desc after the column in an order, as in amount:desc'],
  ['--asc --ascending', 'an order is ascending unless its column has :desc'],
  ['--numeric --numeric-sort', 'numbers sort by value already; amount:num requires them'],
  ['--unique --uniq -u --distinct', 'rpart distinct keeps one row of each key'],
  ['--limit --top --first', 'rpart head -n N gives the first rows, or with --sort the top ones'],
  ['--anti', 'rpart subtract keeps the left rows that have no match'],
  ['--input --in --file -i', 'name the input with no flag before it'],
  ['--header --headers --has-header', 'the first row is the header unless --no-header is given'],
];

/** Other tools' commands, each with rpart's. */
const COMMANDS: [guesses: string, form: string][] = [
  ['split repartition shard bucket', 'partition'],
  ['group groupby group-by agg stats stats1 summarize count frequency', 'aggregate'],
  ['uniq unique dedup dedupe', 'distinct'],
  ['filter where search grep', 'cat --where EXPR'],
  ['select cut', 'cat --select COLS'],
  ['convert concat stack union', 'cat'],
  ['top limit', 'head'],
  ['view table show look', 'cat --to table'],
  ['describe schema sniff info headers', 'inspect'],
  ['merge', 'join, or rpart coalesce for small files'],
  ['compact', 'coalesce'],
  ['except diff antijoin', 'subtract'],
  ['delete remove rm', 'drop'],
  ['order orderby', 'sort'],
  ['completion', 'completions'],
];

function answersTo(table: readonly (readonly string[])[], guess: string): string[] {
  return table.filter(([guesses = '']) => guesses.split(' ').includes(guess)).flatMap((entry) => entry.slice(1));
}

function adviceForFlag(command: Command, flag: string): string | undefined {
  const longs = command.options.flatMap(({ long }) => long ?? []);
  const form = answersTo(FLAGS, flag).find((known) => longs.includes(known.split(' ')[0] as string));
  if (form) return `use ${form}`;
  const [otherWay] = answersTo(OTHER_WAYS, flag);
  if (otherWay || !flag.startsWith('--')) return otherWay;
  const meant = intendedName(
    flag,
    longs.map((long) => long.slice(2)),
  );
  return meant && `use --${meant}`;
}

/** Rewrites commander's message for an unknown option or command, if what was meant is known. */
export function withGuess(message: string, command: Command): string {
  const [start, kind, word = ''] = /^unknown (option|command) '([^'=]+)[^']*'/.exec(message) ?? [];
  if (!start) return message;
  const [form] = answersTo(COMMANDS, word);
  const advice = kind === 'option' ? adviceForFlag(command, word) : form && `use rpart ${form}`;
  return advice ? `${start}; ${advice}` : message;
}

/** In `--by amount desc`, the direction is taken for an input. */
export function adviceForInput(name: string | undefined): string | undefined {
  return /^(asc|desc)$/i.test(name ?? '')
    ? `a direction goes after a colon, as in --by amount:${name?.toLowerCase()}`
    : undefined;
}
