import t from 'tap';
import { scratch } from '../support/command.js';
import { needs } from './support.js';

const folder = scratch(t, {
  'my data.csv': 'city,Total Price,$(touch ran),"a\x1b[2J"\nOslo,1,2,3\n',
  'out.ndjson': '{"id":1}\n{"late":2}\n',
});
for (const shell of ['bash', 'zsh', 'fish']) folder.write({ [`rpart.${shell}`]: folder.rpart(`completions ${shell}`).stdout });

const columnsFor = (line) => folder.rpart(['__columns', '--', line]).stdout.split('\n').slice(0, -1);

/** What bash would offer for the last of these words. */
function offered(...words) {
  const script = 'source rpart.bash; IFS=";" read -ra COMP_WORDS <<< "$WORDS;"; COMP_CWORD=$LAST';
  const env = { LAST: words.length, WORDS: ['rpart', ...words].join(';'), COMP_LINE: ['rpart', ...words].join(' ') };
  return folder.shell(`${script}; _rpart; printf '%s\\n' "\${COMPREPLY[@]}"`, { env }).stdout.split('\n').filter(Boolean);
}

t.test('bash completes commands, flags and their values', async (t) => {
  t.strictSame(offered('par'), ['partition']);
  t.strictSame(offered('join', '--right-no-h'), ['--right-no-header']);
  t.strictSame(offered('cat', '--compress', 'z'), ['zstd']);
  t.strictSame(offered('cat', '--mode', '=', 'over'), ['overwrite']);
  t.strictSame(offered('cat', '-o', ''), [], 'paths are left to bash');
});

t.test('column names are quoted, never run, and left out if a terminal would obey them', async (t) => {
  t.strictSame(offered('sort', 'my\\ data.csv', '--by', ''), ['city', 'Total\\ Price', '\\$\\(touch\\ ran\\)']);
  t.strictSame(offered('sort', '"my data.csv"', '--by', 'city,T'), ['city,Total\\ Price']);
  t.notOk(folder.exists('ran'));
});

t.test('the columns come from the inputs on the line, read as it says, and nothing is written', async (t) => {
  t.strictSame(columnsFor("rpart sort --no-header --by  'my data.csv' -o out.ndjson --rejects bad"), ['1', '2', '3', '4']);
  t.strictSame(columnsFor('rpart join missing.csv out.ndjson --on '), ['id', 'late']);
  t.notOk(folder.exists('bad'));
  t.match(folder.shell('mkfifo pipe; rpart __columns -- "rpart sort pipe - --by "'), { status: 0, stdout: '' });
});

t.test('zsh takes its script', needs('command -v zsh'), async (t) => {
  const { stdout } = folder.shell("zsh -fc 'autoload compinit; compinit -D -u; source rpart.zsh; echo $_comps[rpart]'");
  t.equal(stdout, '_rpart\n');
});

t.test('fish completes with its script', needs('command -v fish'), async (t) => {
  const { stdout } = folder.shell(`fish -N -c 'source rpart.fish; complete -C "rpart cat --compress z"'`, {
    env: { HOME: folder.tmp },
  });
  t.match(stdout, /^zstd\t/);
});
