import { gzipSync } from 'node:zlib';
import t from 'tap';
import { scratch } from '../support/command.js';
import { bytes } from '../support/text.js';

const MB = 2 ** 20;
/** Dead buffers would take 40 MB or more of an input of this size. */
const MEGABYTES = 64;
const ALLOWANCE = 20 * MB;

t.test('gzip and other encodings take little more memory than plain text', async (t) => {
  const rows = `café,${'x'.repeat(58)}\n`.repeat(MB / 64);
  const repeated = (piece) => Buffer.concat(Array(MEGABYTES).fill(piece));
  const folder = scratch(t, {
    plain: repeated(Buffer.from(rows)),
    gzip: repeated(gzipSync(rows)),
    western: repeated(bytes(rows)),
  });
  function peakOf(args) {
    folder.rpart(`cat ${args} --keep-headers --memory 128MB -o /dev/null --stats stats.json`);
    const { rowsOut, peakMemory } = JSON.parse(folder.read('stats.json'));
    t.equal(rowsOut, (MEGABYTES * MB) / 64 - 1, args);
    return peakMemory;
  }
  const plain = peakOf('plain');
  for (const args of ['gzip', 'plain --gzip', 'western']) t.ok(peakOf(args) < plain + ALLOWANCE, `the peak of ${args}`);
});

t.test('records too large for the cap are not passed over in silence', async (t) => {
  const { rpart } = scratch(t, { 'in.csv': `k,v\n1,${'x'.repeat(60 * MB)}\n` });
  const sorted = (memory) => rpart(`sort in.csv --by k --max-record 64MB --memory ${memory} -o /dev/null`);
  t.match(sorted('128MB'), { status: 0, stderr: /notice: the job took .* more than --memory 128MB/ });
  t.notMatch(sorted('1GB').stderr, /notice/);
});

t.test('a JSON array larger than --memory is read within it', async (t) => {
  const folder = scratch(t);
  const item = `{"k":"a","text":"${'x'.repeat(1000)}"},`;
  const array = `echo '['; yes '${item}' | head -n 150000 | tr -d '\\n'; echo '{"k":"b"}]'`;
  const { stdout } = folder.shell(`(${array}) | rpart aggregate --by k --to csv --memory 128MB --stats stats.json`);
  t.equal(stdout, 'k,count\na,150000\nb,1\n');
  t.ok(JSON.parse(folder.read('stats.json')).peakMemory < 128 * 2 ** 20);
});
