// Seeded property tests. Call it through a `holds`, which is how scripts/test.ts finds the files to run again in full.
import fc from 'fast-check';

/** `npm test` tries the first third of the cases. `npm run test:slow` and plain Node try them all. */
export async function checkProperty(t, name, arbitraries, check, { cases, ...options }) {
  const numRuns = process.env.FEWER_CASES ? Math.ceil(cases / 3) : cases;
  await t.resolves(fc.assert(fc.asyncProperty(...arbitraries, check), { seed: 1, numRuns, ...options }), name);
}
