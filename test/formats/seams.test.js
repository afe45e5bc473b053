// Awkward rows, cut at each of their bytes: by the chunks that they arrive in, and by the end of a scan buffer.
import t from 'tap';
import { checkCsv, checkJsonArray, checkNdjson } from '../fuzz/checks.js';

const CSV = { delimiter: ',', escape: '"', quote: true };
const SAMPLES = {
  CSV: ['"a\r\n""b""",é\r\n\r5" x,"\n,"\n', (body, cut) => checkCsv(body, CSV, cut)],
  'CSV with escapes': ['"\\"\n\\\\"::€\r\n', (body, cut) => checkCsv(body, { ...CSV, delimiter: '::', escape: '\\' }, cut)],
  NDJSON: ['{"😀":"\\""}\r\n\r{"a":-1e3}', checkNdjson],
  'bad NDJSON': ['{}\r\n\r\n{"a":1,}\n', checkNdjson],
  'a JSON array': ['{"é":"\\u00e9"},\r\n{"a":[true,10]}]', checkJsonArray],
};

for (const [name, [text, check]] of Object.entries(SAMPLES)) {
  const body = Buffer.from(text);
  const everyCut = async (cutAt) => {
    for (let at = 0; at <= body.length; at++) await check(body, cutAt(at));
  };
  await t.resolves(
    everyCut((at) => ({ chunkSize: at + 1 })),
    `${name}, in chunks of every size`,
  );
  await t.resolves(
    everyCut((seam) => ({ seam })),
    `${name}, across two scan buffers`,
  );
}
