// What reading a table needs from the run that it is part of.

import { failedTo, usage } from '../../errors.ts';
import { type ReadSettings, readSettings } from '../../formats/settings.ts';
import { checkOptions, type Declarations } from '../../runtime/options.ts';
import { type Runtime, startRuntime } from '../../runtime/runtime.ts';
import { MB } from '../../sizes.ts';
import { Findings } from './findings.ts';
import { checkInputs, checkNotOutput, destroyInputs, holdErrors } from './inputs.ts';
import type { Input, JobOptions } from './options.ts';
import { Rejects } from './rejects.ts';
import { type RowOptions, rowOptionsOf } from './row-options.ts';
import { optionsOfSide, SIDES, type Side, type SidesOptions } from './side-options.ts';

export interface ReadContext extends Runtime {
  settings: ReadSettings;
  rowOptions: RowOptions;
  /** As the user asked. Without it, keys are exact if a dataset that is read or added to has them so. */
  exactKeys: boolean | undefined;
  rejects: Rejects;
  findings: Findings;
  /** Throws if reading this file would read the run's own output. */
  checkNotOutput(path: string): void;
}

type ContextOptions = JobOptions & SidesOptions & { out?: unknown };

/** The room for what a record could become is address space, and hardly any of it is ever resident. */
const ADDRESSES_PER_RECORD_BYTE = 48;
const OTHER_ADDRESSES = 128 * MB;

/** Starts a run, but touches no file. The caller must close its workspace. */
export function createContext(options: ContextOptions): ReadContext {
  const settings = readSettings(options);
  const rowOptions = rowOptionsOf(options);
  if (options.maxRejects !== undefined && options.rejects === undefined) throw usage('--max-rejects needs --rejects FILE');
  const maxRecord = Math.max(settings.maxRecord, ...SIDES.map((side) => readSettings(optionsOfSide(options, side)).maxRecord));
  const runtime = startRuntime(options, ADDRESSES_PER_RECORD_BYTE * maxRecord + OTHER_ADDRESSES);
  return {
    ...runtime,
    settings,
    rowOptions,
    exactKeys: options.exactKeys,
    rejects: new Rejects(options, runtime.counters),
    findings: new Findings(),
    checkNotOutput: (path) => checkNotOutput(path, options.out),
  };
}

/** The context in which one side of a join is read. */
export function contextOfSide(context: ReadContext, options: JobOptions & SidesOptions, side: Side): ReadContext {
  const own = optionsOfSide(options, side);
  return { ...context, settings: readSettings(own), rowOptions: rowOptionsOf(own), findings: context.findings.under(side) };
}

/** What a function is called, and which options it has. */
export interface Signature {
  name: string;
  options: Declarations;
}

/** Checks the options and starts a run on its inputs, if it has any to read. The caller must close its workspace. */
export async function openContext(
  signature: Signature,
  options: ContextOptions,
  given: readonly Input[] | undefined,
): Promise<ReadContext> {
  const inputs = given ?? [];
  holdErrors(inputs);
  let context: ReadContext | undefined;
  try {
    checkOptions(signature.options, options, signature.name);
    context = createContext(options);
    const { workspace } = context;
    workspace.defer(() => destroyInputs(inputs));
    const expanded = given ? checkInputs(given) : [];
    for (const input of expanded) if (typeof input === 'string') context.checkNotOutput(input);
    await context.rejects.open(workspace, expanded, options.out);
    await workspace.sweepSpills();
    await workspace.yieldAndCheckAbort();
    return context;
  } catch (error) {
    await (context ? context.workspace.close(false) : destroyInputs(inputs));
    throw failedTo('open the input', error);
  }
}
