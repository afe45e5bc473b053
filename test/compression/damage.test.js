// Whatever happens to a compressed file, it gives its own rows or one of rpart's errors.
import fc from 'fast-check';
import { cat, RpartError } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { holds, stream } from '../support/jobs.js';
import { textOf } from '../support/text.js';
import { fixture, TABLE } from './support.js';

const CASES = Number(process.env.DAMAGE_CASES ?? 60);

/** The first bytes are spared, since without them the file is not of its kind. */
function damaged(whole, changes, cut) {
  const bytes = Buffer.from(whole);
  for (const [place, mask] of changes) bytes[6 + (place % (bytes.length - 6))] ^= mask;
  return cut === null ? bytes : bytes.subarray(0, 6 + (cut % (bytes.length - 6)));
}

const changes = fc.array(fc.tuple(fc.oneof(fc.nat(), fc.nat(40)), fc.integer({ min: 1, max: 255 })), { maxLength: 3 });
const chunkSizes = fc.constantFrom(7, 500, Infinity);

for (const name of ['level-19.csv.zst', 'long-window.csv.zst', 'blocks.csv.xz', 'piped.zip', 'zip64.zip']) {
  const check = async (changed, cut, chunkSize) => {
    const outcome = await textOf(damaged(fixture(name), changed, cut), { chunkSize }).catch((error) => error);
    return outcome === TABLE || outcome instanceof RpartError;
  };
  await holds(t, name, [changes, fc.option(fc.nat(), { freq: 2 }), chunkSizes], check, CASES);
}

const folder = scratch(t);
const roundTrip = async (lines) => {
  const text = lines.map((line) => `${line}\n`).join('');
  await cat({ input: stream(text), out: folder.path('a.zst'), format: 'lines', allowEmpty: true });
  return (await textOf(folder.read('a.zst', null), { format: 'lines' })) === text;
};
await holds(t, 'a frame of any length has the right checksum', [fc.array(fc.stringMatching(/^[a-z]{1,40}$/))], roundTrip, 90);
