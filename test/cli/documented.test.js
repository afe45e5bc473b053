import fs from 'node:fs';
import t from 'tap';
import { scratch } from '../support/command.js';

for (const name of ['commands', 'expressions']) {
  t.test(`the examples on the page of ${name} print what it shows`, async (t) => {
    const page = fs.readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');
    const steps = [...page.matchAll(/^\$ (.*)\n((?:(?!\$ |```).*\n)*)/gm)];
    const folder = scratch(t);
    t.ok(steps.length > 4);
    for (const [, line, shown] of steps) {
      if (line.startsWith('cat ')) folder.write({ [line.slice(4)]: shown });
      else t.equal(folder.shell(line).stdout, shown, line);
    }
  });
}
