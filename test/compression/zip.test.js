import { gzipSync } from 'node:zlib';
import { cat, join } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream } from '../support/jobs.js';
import { zipOf } from './support.js';

const read = (...files) => printed(cat, { input: stream(zipOf(...files)) });

t.test('a zip reads as the directory that it would unpack to', async (t) => {
  const files = {
    'y=2025/b10.csv': 'k,v\nd,4\n',
    'y=2025/b9.csv.gz': gzipSync('k,v\nc,3\n'),
    'y=999/a.tsv': 'v\tk\n1\ta\n',
    '__MACOSX/y=999/._a.tsv': '\0\0',
    'y=999/.hidden.csv': 'k,v\nx,0\n',
    'README.md': '# About\n',
  };
  const folder = scratch(t, { 'all.zip': zipOf(['y=999/', ''], ...Object.entries(files)) });
  folder.write(Object.fromEntries(Object.entries(files).map(([path, content]) => [`all/${path}`, content])));
  const [zipped, unpacked] = ['all.zip', 'all'].map((input) => folder.rpart(['cat', input]));
  t.equal(zipped.stdout, 'v\tk\ty\n1\ta\t999\n3\tc\t2025\n4\td\t2025\n');
  t.equal(zipped.stdout, unpacked.stdout);
  t.match(zipped.stderr, /notice: passed over "all.zip\/README.md"/);
});

t.test('an archive of one file is that file, whatever its name', async (t) => {
  t.match(await read(['export.dat', 'k\na\n', { method: 0 }]), { text: 'k\na\n', notices: { length: 0 } });
  await t.rejects(read(['a.dat', 'k\n'], ['b.dat', 'k\n']), { code: 'INPUT_MISSING', message: /unzip it/ });
  await t.rejects(read(), { code: 'INPUT_MISSING', message: /no data files/ });
});

t.test('both sides of a join may be archives', async (t) => {
  const [left, right] = [zipOf(['t.csv', 'k,a\n1,x\n']), zipOf(['t.csv', 'k,b\n1,y\n'])].map(stream);
  t.equal((await printed(join, { left, right, on: 'k' })).text, 'k,a,b\n1,x,y\n');
});

t.test('names in an archive are never paths, and never reach a terminal raw', async (t) => {
  const names = ['../outside.csv', '/absolute.csv', 'a\\..\\b.csv', '\x1b[2J.csv'];
  const folder = scratch(t, { 'outside.csv': 'k\nwrong\n', 'in/x.zip': zipOf(...names.map((name) => [name, 'k\nright\n'])) });
  t.equal(folder.rpart('cat in/x.zip').stdout, `k\n${'right\n'.repeat(4)}`);
  t.strictSame(folder.list(), ['in/x.zip', 'outside.csv']);
  await t.rejects(read(['\x1b[2J.csv', 'k\na\n', { crc: 1 }]), { message: /\\u001b\[2J\.csv/ });
});

t.test('what is wrong with an archive is named', async (t) => {
  const file = (changes, name = 'a.csv') => [name, 'k\na\n', changes];
  const cases = [
    [[file({ crc: 1 })], /damaged \(incorrect data check/],
    [[file({ crc: 1, method: 0 })], /damaged \(incorrect data check/],
    [[file({ size: 2 })], /incorrect length check/],
    [[file({ size: 0xfffffff0 })], /incorrect length check/],
    [[file({ flags: 1 })], /encrypted/],
    [[file({ method: 12 })], /bzip2/],
    [[file({ mode: 0o120777 })], /symbolic link/],
    [[file(), file({ offset: 0 })], /overlap/],
    [[file(), file()], /two files named "a.csv"/],
    [[file({}, 'xl/workbook.xml')], /xlsx workbook; export it as CSV/],
  ];
  for (const [files, message] of cases) await t.rejects(read(...files), { code: 'BAD_INPUT', message });
});

t.test('a damaged file publishes nothing', async (t) => {
  const rows = 'k\n'.padEnd(400_000, 'a\n');
  const folder = scratch(t, { 'in.zip': zipOf(['a.csv', rows], ['b.csv', rows, { crc: 1 }]) });
  t.match(folder.rpart('partition in.zip --by k -o out'), { status: 1, stderr: /in.zip\/b.csv: the zip data is damaged/ });
  t.strictSame(folder.list(), ['in.zip']);
});
