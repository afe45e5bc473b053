// Each check with the inputs that it is run on.

import fc from 'fast-check';
import { checkCsv, checkDetection, checkJsonArray, checkMembers, checkNdjson } from './checks.js';
import { checkHeaders, checkRecords, checkRelaxed, checkRowDoubts, checkSkipLast, checkWhitespace } from './decoder-checks.js';
import { checkExpression, editedExpressions } from './expressions.js';
import { csvRows, dialects, jsonItems, jsonObjects, mutated, ndjsonRows, rowEnd, text } from './inputs.js';
import { checkDamagedParquet, damagedParquet } from './parquet.js';

/** No case takes a tenth of this, so one that does hangs. */
const TIMEOUT_MS = 30_000;

/** Half of the inputs are cut by the end of a scan buffer, at any of their bytes. */
const withSeam = (bodies) =>
  bodies.chain((body) => fc.tuple(fc.constant(body), fc.option(fc.nat(body.length), { nil: undefined, freq: 2 })));

const csv = dialects.chain((dialect) => fc.tuple(fc.constant(dialect), withSeam(mutated(csvRows(dialect), 2))));
const anyText = fc.oneof(
  dialects.chain(csvRows),
  ndjsonRows,
  jsonItems.map((items) => `[${items}`),
);
const readOptions = fc.record(
  {
    header: fc.boolean(),
    ragged: fc.boolean(),
    keepBlank: fc.boolean(),
    comment: fc.constantFrom('a', '"'),
    skip: fc.nat(2),
    skipLast: fc.nat(2),
    relaxQuotes: fc.boolean(),
    rowEnd: fc.constantFrom('lf', 'crlf', 'cr'),
    maxRecord: fc.constantFrom(40, 200),
    encoding: fc.constantFrom('utf8', 'utf-16le', 'shift_jis'),
    rejects: fc.constant(process.platform === 'win32' ? 'NUL' : '/dev/null'),
  },
  { requiredKeys: [] },
);

const chunkSize = fc.integer({ min: 1, max: 9 });
const piecesOf = (pieces, maxLength) => fc.string({ unit: fc.constantFrom(...pieces), maxLength });
const looseCsv = piecesOf(['a', 'é', ' ', ',', ',', '::', '"', '"', '""', '\n', '\r\n', '\r'], 24);
const looseDialect = fc.record({
  delimiter: fc.constantFrom(',', '::'),
  quote: fc.constantFrom('"', "'"),
  rowEnd: fc.constantFrom(undefined, 'lf', 'crlf', 'cr'),
});
const gap = fc.constantFrom(' ', '\t', '   ', ' \t ');
const linedUpRows = fc.array(
  fc.tuple(fc.constantFrom('', ' ', '\t '), fc.array(fc.tuple(text, gap), { minLength: 1, maxLength: 4 }), rowEnd),
  { maxLength: 5 },
);
const formatted = fc.oneof(
  fc.tuple(fc.constant('csv'), csvRows({ delimiter: ',', escape: '"', quote: true })),
  fc.tuple(fc.constant('ndjson'), ndjsonRows),
  fc.tuple(fc.constant('json'), jsonItems),
);
const document = jsonObjects([' ', '\n']);
const headedRows = fc.tuple(text, text).chain((names) => {
  const cells = fc.tuple(...names.map((name) => fc.oneof({ arbitrary: fc.constant(name), weight: 3 }, text)));
  return fc.tuple(fc.constant(names), fc.array(fc.tuple(cells, fc.boolean(), fc.boolean()), { maxLength: 5 }));
});
const doubtfulRows = piecesOf(['a,b\n', '1,2\n', '1\n', '3', '1,"x\n', '2,y"\n', '\n', '\ufeff', '1,2,3\n'], 6);

export const PROPERTIES = {
  'CSV agrees with csv-parse': fc.asyncProperty(csv, ([dialect, [body, seam]]) => checkCsv(body, dialect, { seam })),
  'NDJSON agrees with JSON.parse': fc.asyncProperty(withSeam(mutated(ndjsonRows, 2)), ([body, seam]) =>
    checkNdjson(body, { seam }),
  ),
  'a JSON array agrees with JSON.parse': fc.asyncProperty(withSeam(mutated(jsonItems, 2)), ([body, seam]) =>
    checkJsonArray(body, { seam }),
  ),
  'members are found as JSON.parse finds them': fc.asyncProperty(ndjsonRows, checkMembers),
  'any text is refused or evaluated as an expression': fc.asyncProperty(editedExpressions, checkExpression),
  'damaged Parquet is read or refused': fc.asyncProperty(damagedParquet, checkDamagedParquet),
  'detection copes with anything': fc.asyncProperty(mutated(anyText, 4), readOptions, chunkSize, checkDetection),
  'relaxed quotes and one row end agree with csv-parse': fc.asyncProperty(looseCsv, looseDialect, chunkSize, checkRelaxed),
  'any run of whitespace is one separator': fc.asyncProperty(linedUpRows, chunkSize, checkWhitespace),
  'the last rows are skipped, and no others': fc.asyncProperty(
    formatted,
    fc.integer({ min: 1, max: 4 }),
    fc.boolean(),
    chunkSize,
    ([format, body], ...rest) => checkSkipLast(format, body, ...rest),
  ),
  'an array at a path gives what it gives alone': fc.asyncProperty(jsonItems, document, document, chunkSize, checkRecords),
  'repeats of the header are skipped, and no others': fc.asyncProperty(
    headedRows,
    fc.option(fc.nat(), { nil: undefined, freq: 2 }),
    ([names, rows], cut) => checkHeaders(names, rows, cut),
  ),
  'doubts about rows are the same at any cut': fc.asyncProperty(doubtfulRows, fc.nat(), checkRowDoubts),
};

/** Rejects with the smallest failing input that it can find. */
export function fuzz(property, seed, numRuns) {
  return fc.assert(property, { seed, numRuns, timeout: TIMEOUT_MS, includeErrorInReport: true });
}
