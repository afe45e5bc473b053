// What every stage of one run may need: somewhere to work, somewhere to count, and someone to tell.
import { parseSize } from '../sizes.ts';
import { coreCount } from '../system/machine.ts';
import { Counters, type Progress } from './counters.ts';
import { type AskedResources, hintAtSpill, hintAtStart } from './limit-hints.ts';
import { Notices } from './notices.ts';
import { countOption, libraryOption, type OptionValues, optionGroup, sizeOption, textOption } from './options.ts';
import type { WorkerPool } from './worker-pool.ts';
import { Workspace } from './workspace.ts';

export const DEFAULT_MEMORY = '256MB';

export const RESOURCE_OPTIONS = optionGroup('Resources', {
  /** What rpart's buffers may hold. The default is 256MB. */
  memory: sizeOption('--memory <size>', 'for the whole process; at least 128MB (default: 256MB)'),
  /** A ceiling. The default is the number of cores. */
  threads: countOption('--threads <n>', 'at most this many, up to 8 (default: one per core)'),
  /** Where to spill. The default is the system's temporary directory. */
  tmp: textOption('--tmp <dir>', "where to spill (default: the system's)"),
  signal: libraryOption<AbortSignal>(),
  /** Called at each change of phase, and up to ten times a second in between. */
  onProgress: libraryOption<(progress: Progress) => void>(),
  /** Called when a result may be wrong. */
  onNotice: libraryOption<(message: string) => void>(),
  /** Called with advice, which is never an error. */
  onHint: libraryOption<(message: string) => void>(),
});

export interface ResourceOptions extends OptionValues<typeof RESOURCE_OPTIONS> {}

/** The option by which a stream runs in its neighbour's pool. It is a symbol, so that no user's option can be taken for it. */
export const POOL = Symbol('pool');

/** The option by which the command says what its user asked for, before it was fitted to the process. */
export const ASKED = Symbol('asked');

type RuntimeOptions = ResourceOptions & { strict?: boolean; [POOL]?: WorkerPool; [ASKED]?: AskedResources };

export interface Runtime {
  workspace: Workspace;
  counters: Counters;
  notices: Notices;
}

/** `headroom` is address space beyond the memory. The caller must close the workspace. */
export function startRuntime(options: RuntimeOptions, headroom: number): Runtime {
  const { threads = coreCount(), tmp, signal, [POOL]: pool } = options;
  const counters = new Counters((progress) => options.onProgress?.(progress));
  const memory = parseSize(options.memory ?? DEFAULT_MEMORY, '--memory');
  const notices = new Notices(options);
  if (options.onHint) hintAtStart(notices, options[ASKED] ?? { memory, threads: options.threads });
  const hooks = { onYield: () => counters.reportIfDue(), onSpill: (folder: string) => hintAtSpill(notices, memory, folder) };
  return { workspace: new Workspace({ memory, threads, headroom, pool, tmp, signal, ...hooks }), counters, notices };
}
