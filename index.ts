// The public exports. A name here stays for good.
export { RpartError, type RpartErrorCode } from './lib/errors.ts';
export type { Key } from './lib/keys/key.ts';
export { hashPartitioner, type Partitioner, rangePartitioner, sampleBounds } from './lib/keys/partitioners.ts';
export type { Size } from './lib/sizes.ts';
