// Each check with the inputs that it is run on.
import fc from 'fast-check';
import { checkCsv, checkDetection, checkJsonArray, checkMembers, checkNdjson } from './checks.js';
import { csvRows, dialects, jsonItems, mutated, ndjsonRows } from './inputs.js';

/** No case takes a tenth of this, so one that does hangs. */
const TIMEOUT_MS = 30_000;

/** Half of the inputs are cut by the end of a slot, at any of their bytes. */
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
    maxRecord: fc.constantFrom(40, 200),
    encoding: fc.constantFrom('utf8', 'utf-16le', 'shift_jis'),
    rejects: fc.constant(process.platform === 'win32' ? 'NUL' : '/dev/null'),
  },
  { requiredKeys: [] },
);

export const PROPERTIES = {
  'CSV agrees with csv-parse': fc.asyncProperty(csv, ([dialect, [body, seam]]) => checkCsv(body, dialect, { seam })),
  'NDJSON agrees with JSON.parse': fc.asyncProperty(withSeam(mutated(ndjsonRows, 2)), ([body, seam]) =>
    checkNdjson(body, { seam }),
  ),
  'a JSON array agrees with JSON.parse': fc.asyncProperty(withSeam(mutated(jsonItems, 2)), ([body, seam]) =>
    checkJsonArray(body, { seam }),
  ),
  'members are found as JSON.parse finds them': fc.asyncProperty(ndjsonRows, checkMembers),
  'detection copes with anything': fc.asyncProperty(
    mutated(anyText, 4),
    readOptions,
    fc.integer({ min: 1, max: 9 }),
    checkDetection,
  ),
};

/** Rejects with the smallest failing input that it can find. */
export function fuzz(property, seed, numRuns) {
  return fc.assert(property, { seed, numRuns, timeout: TIMEOUT_MS, includeErrorInReport: true });
}
