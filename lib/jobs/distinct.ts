// `distinct`: the first or the last row of each key, in input order.
import { rescanBlocks } from '../formats/scan/rescan.ts';
import type { Layout, RowProgram, Step } from '../formats/scan/row-program.ts';
import { isSameList, isSelfDescribing, type Schema } from '../formats/schema.ts';
import { OP_EMIT, OP_TEXT_ROW, OP_VALUE } from '../kernel/opcodes.ts';
import { textSteps, wholeRowSteps } from '../keys/steps.ts';
import { PLANNED_JOB_OPTIONS, type PlannedJob, type PlannedJobOptions } from '../plan/engine.ts';
import { type JobPlan, keepsKeysTogether } from '../plan/job-plan.ts';
import { LEFT_ORDINAL, numberedScan } from '../plan/ordinals.ts';
import { areKeysExact, byHash, isSingle } from '../plan/partitioning.ts';
import { choiceOption, listOption, type OptionValues } from '../runtime/options.ts';
import type { DistinctRule } from '../shuffle/distinct/deferred.ts';
import { distinctBlocks } from '../shuffle/distinct/index.ts';
import { findFields } from '../tables/read/columns.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { listMembers } from '../tables/read/members.ts';
import { openTable } from '../tables/read/open.ts';
import type { Input, InputOptions } from '../tables/read/options.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';

const DISTINCT_OPTIONS = {
  /** The default is the whole row. */
  by: listOption('--by <cols>', 'the key (default: the whole row)'),
  /** Which row of each key to keep. The default is the first. */
  keep: choiceOption('--keep <row>', ['first', 'last'], 'the row of each key to keep: first (default) or last'),
};

export interface DistinctOptions extends PlannedJobOptions, InputOptions, OptionValues<typeof DISTINCT_OPTIONS> {}

/** The step that makes the key of a whole row at once, if its fields are just the cells of a plain CSV row. */
function rowKeyShortcut({ dialect, fields, expressions }: Layout, keyFields: readonly string[]): Step[] {
  const isPlain = !isSelfDescribing(dialect) && !dialect.spaced && dialect.escape === null && !expressions?.outputs.length;
  return isPlain && isSameList(fields, keyFields) ? [{ op: OP_TEXT_ROW }] : [];
}

/** Where the result's rows are CSV with the very cells that their keys were made of, a key need not be spilled beside its row. */
function keyRemaker({ escapeFormulas }: Output, table: Table, result: Schema, key: Step[]): DistinctRule['remakeKeys'] {
  const { dialect, fields } = result;
  const hasCells = table.jsonSources.length === 0 && !table.isRagged && !isSelfDescribing(dialect) && dialect.quote;
  if (!hasCells || escapeFormulas || !isSameList(fields, table.schema.fields)) return undefined;
  const layout = { dialect, fields, pathFields: [], keepBlank: true };
  const steps = [{ op: OP_VALUE }, ...rowKeyShortcut(layout, fields), ...key, LEFT_ORDINAL, { op: OP_EMIT }];
  return (rows) => rescanBlocks(table.context.workspace.heap, rows, layout, { steps: () => steps });
}

async function planDistinct(
  context: ReadContext,
  inputs: readonly Input[],
  output: Output,
  options: DistinctOptions,
): Promise<JobPlan> {
  const table = await openTable(context, inputs);
  const by = options.by === undefined ? undefined : await findFields(table, options.by, '--by');
  if (!by) await listMembers(table);
  const exact = !by || areKeysExact(output, table);
  const key = by ? textSteps(by, exact) : wholeRowSteps(table.schema.fields, table.isRagged);
  const schema = await targetSchema(output, table);
  const { partitioner, steps, prefix } = byHash(options, key, by, exact);
  const emitter = rowProgram(output, schema, [...key, LEFT_ORDINAL]);
  const program: RowProgram = {
    ...emitter,
    steps: (layout) => [...steps, ...(by ? [] : rowKeyShortcut(layout, table.schema.fields)), ...emitter.steps(layout)],
  };
  const rule: DistinctRule = {
    keep: options.keep === 'last' ? 'last' : { first: 1 },
    prefix: prefix.bytes,
    remakeKeys: by ? undefined : keyRemaker(output, table, schema, key),
  };
  return {
    scans: [numberedScan(table, program)],
    reduce: ([rows = []], memory) => distinctBlocks(context.workspace, memory, rows, rule),
    result: { schema, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'keyWithoutOrdinal',
    // Whole rows ignore the order of nested JSON members, and partition keys do not.
    isCoPartitioned: ([old]) =>
      old !== undefined &&
      (by !== undefined || table.jsonSources.length === 0) &&
      keepsKeysTogether(old, by ?? table.schema.fields, exact),
  };
}

export const distinctJob: PlannedJob<DistinctOptions> = {
  name: 'distinct',
  options: { ...DISTINCT_OPTIONS, ...PLANNED_JOB_OPTIONS },
  inputsOf,
  plan: planDistinct,
};
