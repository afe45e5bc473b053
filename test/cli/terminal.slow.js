import t from 'tap';
import { scratch } from '../support/command.js';
import { needs, numbers } from './support.js';

const TERMINAL = needs('script -qec true /dev/null < /dev/null');
const CLEAR = '\r\x1b[K';
const folder = scratch(t, { 'in.csv': numbers(500_000) });

/** The reader holds the job up for longer than progress waits to appear. */
const slowly = (flags = '') => `"$NODE" "$RPART" cat in.csv ${flags} | { head -c 1; sleep 0.4; cat; } > /dev/null`;
const onTerminal = (line, env) => folder.shell('script -qec "$LINE" /dev/null', { env: { LINE: line, ...env } }).stdout;

t.test('progress is drawn on one line, which the summary replaces', TERMINAL, async (t) => {
  const lines = onTerminal(slowly()).split(CLEAR);
  t.match(lines[1], /^reading {2}[\d,]+ rows {2}\d+ MB\/s {2}\S+ \d+% {2}\d+ s left$/);
  t.match(lines.join(''), '\x1b[36m█');
  t.match(lines.at(-1), /^rpart: 500,000 rows in, 500,000 rows out, [\d.]+ s\r\n$/);
});

t.test('it gives way to rows that are printed to the same terminal', TERMINAL, async (t) => {
  const line = '{ cat in.csv; sleep 0.4; tail -n +2 in.csv; } | "$NODE" "$RPART" aggregate';
  const lines = onTerminal(line).split(CLEAR);
  t.match(lines[1], /^reading/);
  t.match(lines.at(-1), /^count\r\n1000000\r\nrpart: .*\r\n$/);
});

t.test('NO_COLOR leaves the colour out, and a narrow terminal cuts the line', TERMINAL, async (t) => {
  const lines = onTerminal(`stty cols 40; ${slowly()}`, { NO_COLOR: '1' }).split(CLEAR);
  t.equal(lines[1].length, 39);
  t.notMatch(lines.join(''), '\x1b');
});

t.test('there is none under --quiet, on a dumb terminal or in a log', TERMINAL, async (t) => {
  t.equal(onTerminal(slowly('--quiet')), '');
  t.match(onTerminal(slowly(), { TERM: 'dumb' }), /^rpart: .*\r\n$/);
  t.match(folder.shell(slowly()).stderr, /^rpart: .*\n$/);
});

t.test('a command that waits for the keyboard says so', TERMINAL, async (t) => {
  t.match(onTerminal('"$NODE" "$RPART" cat'), /hint: waiting for standard input/);
  t.notMatch(onTerminal('echo k | "$NODE" "$RPART" cat'), /waiting/);
});

t.test('head prints a table there, and compressed bytes are refused', TERMINAL, async (t) => {
  t.match(onTerminal('"$NODE" "$RPART" head -n 1 in.csv'), /^k {2}v\r\n─ {2}─\r\n0 {2}0\r\n/);
  t.match(onTerminal('"$NODE" "$RPART" head -n 1 in.csv --to csv'), /^k,v\r\n0,0\r\n/);
  for (const flags of ['--gzip', '--compress zstd --quiet'])
    t.match(
      onTerminal(`"$NODE" "$RPART" cat in.csv ${flags}; echo $?`),
      /^rpart: \w+ data is not printed to a terminal.*\r\n2\r\n$/,
    );
});

t.test('control characters in names and values are spelled out', async (t) => {
  const name = 'a\x1b[2J\u009b\u202eb';
  const { rpart, write } = scratch(t, { [`${name}.csv`]: `${name},v\n ${name},${name}\n` });
  const check = (...args) => {
    const { stdout, stderr } = rpart(args);
    t.match(stdout + stderr, '\\u009b\\u202eb', args[0] === name ? 'an unknown command' : args[0]);
    t.notMatch((stdout + stderr).replaceAll('\n', ''), /[\p{Cc}\u202e]/u);
  };
  check(name);
  check('partition', `${name}.csv`, '--by', '1', '-o', name);
  check('sort', `${name}.csv`, '--by', 'x');
  check('aggregate', `${name}.csv`, '--sum', 'v');
  check('each', name, '--', name);
  check('inspect', name);
  check('inspect', name, '--json');
  write({ [`${name}/${name}`]: '' });
  check('verify', name);
});
