// Hints for when the memory or the threads that were asked for are not what a job gets.
import { MAX_THREADS } from '../kernel/threads.ts';
import { formatSize } from '../sizes.ts';
import { isTmpfs, memoryLimit } from '../system/machine.ts';
import type { Notices } from './notices.ts';
import { MAX_MEMORY } from './worker-pool.ts';

/** What the user asked for. The command gives a job less, since Node itself takes some. */
export interface AskedResources {
  memory: number;
  /** Undefined if it was left to the number of cores. */
  threads: number | undefined;
}

export function hintAtStart(notices: Notices, { memory, threads = 1 }: AskedResources): void {
  if (threads > MAX_THREADS) notices.hint(`--threads is ${threads}, and a job uses at most ${MAX_THREADS}`);
  const limit = memoryLimit();
  if (memory > limit)
    notices.hint(
      `--memory is ${formatSize(memory)}, and this container's limit is ${formatSize(limit)}; set it below that, or a large job may be killed`,
    );
}

/** `buffers` is the memory that the job was given for its buffers. */
export function hintAtSpill(notices: Notices, buffers: number, tmp: string): void {
  if (buffers > MAX_MEMORY) notices.hint(`a job holds at most ${formatSize(MAX_MEMORY)} in memory, however large --memory is`);
  if (isTmpfs(tmp))
    notices.hint(`${tmp} is a tmpfs, so what spills there takes memory beyond --memory; give --tmp a directory on a disk`);
}
