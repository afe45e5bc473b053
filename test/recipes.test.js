// Runs each recipe of docs/recipes.md in a copy of examples/.
import fs from 'node:fs';
import t from 'tap';
import { readTree, scratch } from './support/command.js';

const page = fs.readFileSync(new URL('../docs/recipes.md', import.meta.url), 'utf8');
const examples = readTree(`${import.meta.dirname}/../examples`);

for (const recipe of page.split('\n## ').slice(1)) {
  t.test(recipe.slice(0, recipe.indexOf('\n')), async (t) => {
    const folder = scratch(t, examples);
    const steps = [...recipe.matchAll(/^\$ (.*)\n((?:(?!\$ |```).*\n)*)/gm)];
    t.ok(steps.length > 0);
    for (const [, line, shown] of steps) {
      const { status, stdout, stderr } = folder.shell(line);
      t.strictSame(
        { status, stdout: stdout.trimStart(), notices: stderr.includes('notice') },
        { status: 0, stdout: shown, notices: false },
        line,
      );
    }
  });
}
