import t from 'tap';
import { scratch } from '../support/command.js';

t.test('10,000 partitions fit on a screen, with the largest on top', async (t) => {
  const keys = Array.from({ length: 10_000 }, (_, key) => `${key}\n`).join('');
  const { rpart } = scratch(t);
  rpart('partition --by k', { input: `k\n${keys}${'77\n'.repeat(9999)}` });
  const lines = rpart('inspect parts').stdout.split('\n');
  t.ok(lines.length < 40 && lines.every((line) => line.length <= 100));
  t.match(lines[6], /^ {2}k=77 +█{30} +10,000 rows .* 50\.0%$/);
  t.match(lines.join('\n'), /1 to 9 rows +█{30} +9,999 partitions/);
  t.equal(JSON.parse(rpart('inspect parts --json').stdout).partitions.length, 10_000);
});
