// The public exports. A name here stays for good.
export { type Fault, RpartError, type RpartErrorCode } from './lib/errors.ts';
export { aggregate, distinct, head, join, partition, sort, subtract } from './lib/job-functions.ts';
export type { AggregateOptions } from './lib/jobs/aggregate/index.ts';
export { type CatOptions, cat } from './lib/jobs/cat.ts';
export { type CoalesceOptions, coalesceParts } from './lib/jobs/coalesce/index.ts';
export type { DistinctOptions } from './lib/jobs/distinct.ts';
export { type DropOptions, type DropStats, drop } from './lib/jobs/drop/index.ts';
export { type EachOptions, each } from './lib/jobs/each/index.ts';
export type { HeadOptions } from './lib/jobs/head.ts';
export type {
  ColumnFindings,
  DatasetFindings,
  FileFindings,
  InspectFindings,
  PartitionSize,
} from './lib/jobs/inspect/findings.ts';
export { type InspectOptions, inspect } from './lib/jobs/inspect/index.ts';
export type { JoinOptions } from './lib/jobs/join.ts';
export { type LookupOptions, lookup } from './lib/jobs/lookup.ts';
export type { PartitionOptions } from './lib/jobs/partition.ts';
export type { SortOptions } from './lib/jobs/sort.ts';
export type { SubtractOptions } from './lib/jobs/subtract.ts';
export { type Verification, type VerifyOptions, verify } from './lib/jobs/verify.ts';
export type { Key } from './lib/keys/key.ts';
export { hashPartitioner, type Partitioner, rangePartitioner, sampleBounds } from './lib/keys/partitioners.ts';
export type { Progress, Stats } from './lib/runtime/counters.ts';
export type { Size } from './lib/sizes.ts';
export type { Entry } from './lib/streams/entry.ts';
export type { ByKeyOptions } from './lib/streams/keyed/by-key.ts';
export type { SortWithinOptions } from './lib/streams/keyed/sorting.ts';
export type { Operator, Source } from './lib/streams/node/types.ts';
export type { Fields } from './lib/streams/records/fields.ts';
export type { FormatOptions } from './lib/streams/records/formatter.ts';
export type { FormatRecordsOptions } from './lib/streams/records/printer.ts';
export type { FilterOptions } from './lib/streams/records/where.ts';
export type { WritePartsOptions } from './lib/streams/records/write.ts';
export type { SpillOptions } from './lib/streams/spill/operator.ts';
export type { Codec } from './lib/streams/spill/serializer.ts';
export type { Input, JobOptions, ReadOptions } from './lib/tables/read/options.ts';
export type { SideOptions } from './lib/tables/read/side-options.ts';
export { aggregateByKey } from './transforms/aggregate-by-key.ts';
export { chain, type Stage } from './transforms/chain.ts';
export { coalesce } from './transforms/coalesce.ts';
export { cogroup } from './transforms/cogroup.ts';
export { combineByKey } from './transforms/combine-by-key.ts';
export { distinctByKey } from './transforms/distinct-by-key.ts';
export { filter } from './transforms/filter.ts';
export { flatMap } from './transforms/flat-map.ts';
export { foldByKey } from './transforms/fold-by-key.ts';
export { formatRecords } from './transforms/format-records.ts';
export { groupByKey } from './transforms/group-by-key.ts';
export { type JoinByKeyOptions, type Joined, joinByKey } from './transforms/join-by-key.ts';
export { keyBy } from './transforms/key-by.ts';
export { map } from './transforms/map.ts';
export { type MapAsyncOptions, mapAsync } from './transforms/map-async.ts';
export { mapGroups } from './transforms/map-groups.ts';
export { mapPartitions } from './transforms/map-partitions.ts';
export { mapValues } from './transforms/map-values.ts';
export { parseRecords } from './transforms/parse-records.ts';
export { partitionBy } from './transforms/partition-by.ts';
export { readParts } from './transforms/read-parts.ts';
export { readRecords } from './transforms/read-records.ts';
export { reduceByKey } from './transforms/reduce-by-key.ts';
export { repartition } from './transforms/repartition.ts';
export { repartitionAndSortWithinPartitions } from './transforms/repartition-and-sort-within-partitions.ts';
export { type SortByKeyOptions, sortByKey } from './transforms/sort-by-key.ts';
export { sortWithinPartition } from './transforms/sort-within-partition.ts';
export { subtractByKey } from './transforms/subtract-by-key.ts';
export { values } from './transforms/values.ts';
export { type PartsWriter, writeParts } from './transforms/write-parts.ts';
