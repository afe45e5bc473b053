// However slow an expression is, the command hears a signal.
import t from 'tap';
import { scratch, until } from '../support/command.js';

const lines = (count, text) => `v\n${`${text}\n`.repeat(count)}`;

/** Each would run for many minutes. */
const JOBS = {
  'a long expression': [lines(400_000, '1'), `v${'*v/v'.repeat(20_000)} = 0`],
  'a slow like': [lines(2000, 'a'.repeat(20_000)), `v like '%${'a_'.repeat(5000)}b'`],
  'like on one long cell': [lines(1, 'a'.repeat(15e6)), `v like '%${'a_'.repeat(30_000)}b'`],
  'a pattern on many rows': [lines(20_000, 'a'.repeat(1000)), "regexp_extract(v, '(a?){500}a{500}$') = 'b'"],
  'a pattern on one long cell': [lines(1, 'a'.repeat(15e6)), "regexp_extract(v, '(a?){500}a{500}$') = 'b'"],
};

for (const [name, [content, where]] of Object.entries(JOBS)) {
  await t.test(name, async (t) => {
    const folder = scratch(t, { 'in.csv': content });
    const child = folder.start(['partition', 'in.csv', '--by', 'v', '--where', where, '-o', 'out']);
    await until(() => folder.list().length > 1);
    await new Promise((resolve) => setTimeout(resolve, 500));
    child.kill('SIGTERM');
    const { status, signal } = await child.done;
    t.ok(status === 143 || signal === 'SIGTERM', 'it ends by the signal');
    t.strictSame(folder.list(), ['in.csv'], 'and leaves nothing');
  });
}
