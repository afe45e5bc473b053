// Operators in processes of their own, under limits that holding too much would break.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { sortByKey } from 'rpart';
import t from 'tap';
import { run, scattered, scratch, spillFiles } from './support.js';

const PRELUDE = `
  import fs from 'node:fs';
  import { Readable } from 'node:stream';
  import * as rpart from 'rpart';
  const tmp = process.argv[1];
  const entries = (count, make) => Readable.from((function* () { for (let n = 0; n < count; n++) yield make(n); })());
`;

function script(tmp, code, { limit = ':', flags = [] } = {}) {
  const node = [process.execPath, ...flags, '--input-type=module', '-e', PRELUDE + code, tmp];
  const options = { encoding: 'utf8', cwd: import.meta.dirname, env: { PATH: process.env.PATH } };
  const { stdout, stderr } = spawnSync('sh', ['-c', `${limit}; exec "$@"`, 'sh', ...node], options);
  return (stdout + stderr).trim();
}

const posix = { skip: process.platform === 'win32' };

t.test('two thousand runs merge with 64 file descriptors', posix, async (t) => {
  const code = `
    let [runs, next] = [0, 0];
    const source = entries(2100, (n) => ({ key: (n * 11) % 2100, value: 'x'.repeat(33_000) }));
    source.on('end', () => { runs = fs.readdirSync(tmp, { recursive: true }).length; });
    const codec = { encode: (text) => text.length, decode: Number };
    for await (const { key } of source.pipe(rpart.sortByKey({ memory: 64, tmp, codec }))) if (key === next) next++;
    console.log(runs > 2000, next);`;
  t.equal(script(scratch(t), code, { limit: 'ulimit -n 64' }), 'true 2100');
});

t.test('mapGroups streams a group twice the size of the heap', posix, async (t) => {
  const code = `
    const source = entries(6400, (n) => ({ key: 'all', value: Buffer.alloc(10_000, String(n)).toString() }));
    const size = async (values) => { let sum = 0; for await (const value of values) sum += value.length; return sum; };
    for await (const { value } of source.pipe(rpart.mapGroups(size, { memory: '8MB', tmp }))) console.log(value);`;
  t.equal(script(scratch(t), code, { flags: ['--max-old-space-size=32', '--max-semi-space-size=4'] }), '64000000');
});

t.test('spills are private, and those of a killed process go at the next spill', posix, async (t) => {
  const tmp = scratch(t);
  const code = `
    const source = entries(500, (key) => ({ key, value: 0 })).on('end', () => process.kill(process.pid, 'SIGKILL'));
    source.pipe(rpart.sortByKey({ memory: 64, tmp }));`;
  script(tmp, code);
  const modeOf = (name) => fs.statSync(`${tmp}/${name}`).mode & 0o777;
  t.strictSame([modeOf(fs.readdirSync(tmp)[0]), modeOf(spillFiles(tmp)[0])], [0o700, 0o600]);
  await run(scattered(9), sortByKey({ memory: 64, tmp }));
  t.strictSame(fs.readdirSync(tmp), []);
});

t.test('many operators spill at once, each to its own result', async (t) => {
  const tmp = scratch(t);
  const counts = Array.from({ length: 60 }, (_, index) => index + 2);
  const results = await Promise.all(counts.map((count) => run(scattered(count), sortByKey({ memory: 100 * count, tmp }))));
  t.strictSame(
    results.map((entries) => entries.filter(({ key }, index) => key === index).length),
    counts,
  );
  t.strictSame(fs.readdirSync(tmp), []);
});
