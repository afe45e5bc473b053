// Damaged files get a clear error, and nothing is published.
import { ByteWriter } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { cat } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { outcomeOf, textOf } from '../support/text.js';
import { metadataOf, toParquet } from './support.js';

const CSV = `n,s\n${Array.from({ length: 40 }, (_, n) => `${n},text ${n % 3}\n`).join('')}`;
const FILE = await toParquet(CSV);
const footerStart = FILE.length - 8 - FILE.readUInt32LE(FILE.length - 8);

function withFooter(change) {
  const metadata = metadataOf(FILE);
  change(metadata, metadata.row_groups[0], metadata.row_groups[0].columns[0].meta_data);
  const writer = new ByteWriter();
  writeMetadata(writer, metadata);
  return Buffer.concat([FILE.subarray(0, footerStart), writer.getBytes(), Buffer.from('PAR1')]);
}

const withEnd = (...bytes) => Buffer.concat([FILE.subarray(0, -bytes.length), Buffer.from(bytes)]);

t.test('each kind of damage is named', async (t) => {
  t.equal(await textOf(withFooter(() => {})), CSV);
  const cases = [
    [FILE.subarray(0, -1), /cut off/],
    [FILE.subarray(0, 5), /cut off/],
    [withEnd(255, 255, 255, 255, ...Buffer.from('PAR1')), /footer claims to be larger/],
    [withEnd(...Buffer.from('PARE')), /uses encryption/],
    [Buffer.from(FILE).fill(0xff, footerStart, FILE.length - 8), /footer is malformed/],
    [withFooter((_, group) => (group.num_rows = 2n ** 50n)), /"n" has fewer rows/],
    [withFooter((_, group) => (group.num_rows = 39n)), /"n" has more rows/],
    [withFooter((_, group) => group.columns.pop()), /does not match its schema/],
    [withFooter((_, group) => (group.columns[0].file_path = 'other.parquet')), /kept in other files/],
    [withFooter((_, __, chunk) => (chunk.data_page_offset = 2n ** 40n)), /points outside/],
    [withFooter((_, __, chunk) => (chunk.num_values = 2n)), /more values than its footer says/],
    [withFooter((_, __, chunk) => (chunk.codec = 'LZO')), /uses the compression LZO/],
    [withFooter((_, __, chunk) => (chunk.codec = 'GZIP')), /cannot be decompressed/],
    [
      withFooter((all) => Object.assign(all, { row_groups: [] }).schema.push({ name: 'spare', type: 'INT32' })),
      /schema is malformed/,
    ],
    [withFooter(({ schema }) => (schema[1].logical_type = { type: 'STRING' })), /type that its values cannot have/],
  ];
  for (const [file, message] of cases) await t.rejects(textOf(file), { code: 'BAD_INPUT', message }, String(message));
});

t.test("a changed byte in the pages of rpart's own file never changes a value", async (t) => {
  const wrong = [];
  for (let at = 4; at < footerStart; at += 3) {
    const { text = CSV } = await outcomeOf(cat, Buffer.from(FILE).fill(FILE[at] ^ 0x10, at, at + 1));
    if (text !== CSV) wrong.push(at);
  }
  t.strictSame(wrong, []);
});

t.test('a value larger than --max-record is refused, however small its page', async (t) => {
  const file = await toParquet(`s\n${'a'.repeat(3_000_000)}\n`, { compress: 'zstd' });
  t.ok(file.length < 1000);
  await t.rejects(textOf(file, { maxRecord: '1MB' }), { code: 'BAD_RECORD', column: 's', message: /--max-record/ });
  t.equal((await textOf(file)).length, 3_000_003);
});

t.test('nothing is published or left behind', async (t) => {
  const folder = scratch(t, { 'good.parquet': FILE, 'cut.parquet': '', 'bad.parquet': Buffer.from(FILE).fill(0, 40, 50) });
  for (const name of ['cut.parquet', 'bad.parquet'])
    await t.rejects(
      cat({ input: ['good.parquet', name].map((one) => folder.path(one)), out: folder.path('out'), tmp: folder.tmp }),
      {
        code: 'BAD_INPUT',
        file: folder.path(name),
      },
    );
  await t.rejects(cat({ input: folder.path('good.parquet'), out: folder.path('out.parquet'), type: 's:int' }), {
    code: 'BAD_VALUE',
  });
  t.strictSame(
    [folder.list(), folder.list(folder.tmp.replace(/.*\//, '../'))],
    [['bad.parquet', 'cut.parquet', 'good.parquet'], []],
  );
});
