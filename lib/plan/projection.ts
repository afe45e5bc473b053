// `--select` and `--exclude` for the jobs that make new rows.
import { rescanBlocks } from '../formats/scan/rescan.ts';
import { isSameList, isSelfDescribing, type Projection, type Schema } from '../formats/schema.ts';
import type { ReadContext } from '../tables/read/context.ts';
import type { Target } from '../tables/write/output.ts';
import { findResultProjection, project } from '../tables/write/projection.ts';
import { finishSchema, rowProgram } from '../tables/write/target.ts';
import { type JobPlan, reduced } from './job-plan.ts';

/** Those of some fields that a projection takes anything from, in the order that it wants them. */
export function neededFields(fields: readonly string[], projection: Projection | undefined): string[] {
  if (!projection) return [...fields];
  const named = new Set(projection.fields);
  if (projection.isExclusion) return fields.filter((field) => !named.has(field));
  const known = new Set(fields);
  const holdersOf = (path: string): string[] => (known.has(path) ? [path] : fields.filter((top) => path.startsWith(`${top}.`)));
  return [...new Set(projection.fields.flatMap(holdersOf))];
}

/** Gives a plan's result the wanted schema. Unless its rows have just those columns already, a last stage picks them. */
export function withSchema({ workspace }: ReadContext, target: Target, plan: JobPlan, wanted: Schema): JobPlan {
  const made = plan.result.schema;
  const schema = finishSchema(target, wanted);
  const result = { ...plan.result, schema };
  const isJson = isSelfDescribing(made.dialect);
  const isRearranged = wanted.projection !== undefined || !isSameList(schema.fields, wanted.fields);
  if (!isRearranged || (!isJson && isSameList(schema.fields, made.fields))) return { ...plan, result };
  const layout = { dialect: made.dialect, fields: isJson ? [] : made.fields, pathFields: [], keepBlank: true };
  const program = rowProgram({}, schema, []);
  return { ...plan, result, reduce: (...given) => rescanBlocks(workspace.heap, reduced(plan, ...given), layout, program) };
}

/** Applies `--select` or `--exclude` to a plan's result, if the job has either, and fits it to a dataset that it is added to. */
export function withProjection(context: ReadContext, target: Target, plan: JobPlan): JobPlan {
  const { schema } = plan.result;
  const projection = findResultProjection(context.rowOptions, schema);
  return projection || target.base ? withSchema(context, target, plan, project(schema, projection)) : plan;
}
