// The jobs that can run on a cluster, as functions. They are bound to Spark here, above both the jobs and Spark's driver.

import { type AggregateOptions, aggregateJob } from './jobs/aggregate/index.ts';
import { type DistinctOptions, distinctJob } from './jobs/distinct.ts';
import { type HeadOptions, headJob, stopsEarly } from './jobs/head.ts';
import { type JoinOptions, joinJob } from './jobs/join.ts';
import { type PartitionOptions, partitionJob } from './jobs/partition.ts';
import { type SortOptions, sortJob } from './jobs/sort.ts';
import { type SubtractOptions, subtractJob } from './jobs/subtract.ts';
import { type ClusterLoader, runPlannedJob } from './plan/engine.ts';
import { runPlan } from './plan/job-plan.ts';
import type { Stats } from './runtime/counters.ts';

const loadSpark: ClusterLoader = async (job, context, inputs, options) => {
  const { Driver } = await import('./spark/driver.ts');
  const driver = new Driver(job, context, inputs, options);
  return (output, plan) => driver.run(output, plan);
};

/** Writes the rows to a dataset, in input order within each partition unless `sort` is given. Publishes all or nothing. */
export function partition(options: PartitionOptions): Promise<Stats> {
  return runPlannedJob(partitionJob, options, loadSpark);
}

/** A stable sort, which spills what does not fit. Into a dataset, it writes ranges that read in order as one sorted whole. */
export function sort(options: SortOptions): Promise<Stats> {
  return runPlannedJob(sortJob, options, loadSpark);
}

/** The first row of each key, in input order. Rows stream through until their keys fill the memory; the rest spill. */
export function distinct(options: DistinctOptions): Promise<Stats> {
  return runPlannedJob(distinctJob, options, loadSpark);
}

/**
 * The first rows, or the first of each key, or with `sort` the top ones. With neither `by` nor `sort` it stops reading
 * once it has them, and runs in this process whatever the engine.
 */
export function head(options: HeadOptions): Promise<Stats> {
  const here: ClusterLoader = async (_, context) => (output, plan) => runPlan(context, output, plan);
  return runPlannedJob(headJob, options, options && stopsEarly(options) ? here : loadSpark);
}

/**
 * Left rows in order, each with its matches in right order, then unmatched right rows. A right side that fits in
 * memory is hashed; otherwise both sides spill. The rows are the same either way.
 */
export function join(options: JoinOptions): Promise<Stats> {
  return runPlannedJob(joinJob, options, loadSpark);
}

/** The left rows whose key is not on the right, in order, repeats included. If the right's keys do not fit, both sides spill. */
export function subtract(options: SubtractOptions): Promise<Stats> {
  return runPlannedJob(subtractJob, options, loadSpark);
}

/** One row per key, in key order. Sums are exact. Groups are combined in memory, and spilled when it is full. */
export function aggregate(options: AggregateOptions): Promise<Stats> {
  return runPlannedJob(aggregateJob, options, loadSpark);
}
