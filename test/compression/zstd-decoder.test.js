// Holds rpart's zstd decoder to the reference library, on frames that the library made and on the same frames damaged.
import reference from '@bokuweb/zstd-wasm';
import fc from 'fast-check';
import t from 'tap';
import { importInternals } from '../support/internals.js';
import { checkProperty } from '../support/properties.js';
import { chunked } from '../support/text.js';

const { decompress, decompressBlock, RpartError, Workspace } = await importInternals(
  'lib/formats/compression/zstd/decompress.ts',
  'lib/runtime/workspace.ts',
  'lib/errors.ts',
);
await reference.init();

const SCALE = Number(process.env.ZSTD_SCALE ?? 1);
const holds = (name, arbitraries, check, cases) =>
  checkProperty(t, name, arbitraries, check, { cases: cases * SCALE, endOnFailure: true });

const workspace = new Workspace({ memory: 2 ** 24, threads: 2 });
workspace.threads.start();
t.teardown(() => workspace.close(false));

/** Literals from an alphabet of some size, and copies of earlier bytes: the two things that the format codes. */
function contentOf({ size, alphabet, literals, reach, run, seed }) {
  let state = seed;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const bytes = Buffer.alloc(size);
  for (let at = 0; at < size; ) {
    for (let count = below(literals + 1); count > 0 && at < size; count--)
      bytes[at++] = Math.min(below(alphabet), below(alphabet));
    const offset = 1 + below(Math.min(reach, at + 1));
    for (let count = below(run); count > 0 && at < size; count--, at++) bytes[at] = bytes[at - offset] ?? 0;
  }
  return bytes;
}

const shapes = (size) =>
  fc.record({
    size,
    alphabet: fc.constantFrom(1, 2, 5, 14, 90, 256),
    literals: fc.constantFrom(1, 3, 20, 300, 100_000),
    reach: fc.constantFrom(1, 7, 40, 5000, 3e6),
    run: fc.constantFrom(2, 6, 40, 1000, 200_000),
    seed: fc.integer({ min: 1, max: 1e6 }),
  });
const small = fc.oneof(fc.nat(300), fc.nat(8000));
const levels = fc.constantFrom(-5, 1, 3, 7, 13);
const frameOf = (content, level) => Buffer.from(reference.compress(content, level));

async function streamed(bytes, chunkSize) {
  const pieces = [];
  for await (const piece of decompress(chunked(bytes, chunkSize), 'input', workspace)) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces);
}

const readsBack = async (frames, chunkSize) => {
  const contents = frames.map(([shape]) => contentOf(shape));
  const stream = Buffer.concat(contents.map((content, index) => frameOf(content, frames[index][1])));
  return (await streamed(stream, chunkSize)).equals(Buffer.concat(contents));
};
const framesOf = (size, level) => fc.array(fc.tuple(shapes(size), level), { minLength: 1, maxLength: 3 });

await holds(
  'small frames, in any chunks',
  [framesOf(small, fc.oneof(levels, fc.constant(19))), fc.constantFrom(3, 100, Infinity)],
  readsBack,
  120,
);
await holds(
  'frames of several blocks',
  [framesOf(fc.integer({ min: 1e5, max: 4e5 }), levels), fc.constantFrom(5000, Infinity)],
  readsBack,
  18,
);
await holds(
  'frames that go round their window',
  [framesOf(fc.integer({ min: 2e6, max: 5e6 }), fc.constantFrom(1, 3)), fc.constant(Infinity)],
  readsBack,
  6,
);

function decodedBy(decode) {
  try {
    return Buffer.from(decode());
  } catch (error) {
    return error;
  }
}

const changes = fc.array(fc.tuple(fc.oneof(fc.nat(), fc.nat(60)), fc.integer({ min: 1, max: 255 })), {
  minLength: 1,
  maxLength: 3,
});
/** The size in the header is spared, since the library would allocate it. */
const HEADER = 9;

const agrees = async (shape, level, changed) => {
  const frame = frameOf(contentOf(shape), level);
  for (const [place, mask] of changed) frame[HEADER + (place % (frame.length - HEADER))] ^= mask;
  const own = decodedBy(() => {
    const output = Buffer.alloc(shape.size);
    decompressBlock(workspace, frame, output, 'input');
    return output;
  });
  if (own instanceof Error) return own instanceof RpartError;
  const expected = decodedBy(() => reference.decompress(frame));
  return expected instanceof Error || own.equals(expected);
};
await holds('a damaged frame is refused, or read as the library reads it', [shapes(small), levels, changes], agrees, 900);
