// The public exports. A name here stays for good.
export { RpartError, type RpartErrorCode } from './lib/errors.ts';
export type { Key } from './lib/keys/key.ts';
export { hashPartitioner, type Partitioner, rangePartitioner, sampleBounds } from './lib/keys/partitioners.ts';
export type { Entry } from './lib/objects/entry.ts';
export type { Operator } from './lib/objects/operator.ts';
export type { Size } from './lib/sizes.ts';
export { keyBy } from './transforms/key-by.ts';
export { mapValues } from './transforms/map-values.ts';
export { partitionBy } from './transforms/partition-by.ts';
export { values } from './transforms/values.ts';
