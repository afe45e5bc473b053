// One run of a job, from its options to its stats.

import type { Stats } from '../runtime/counters.ts';
import { openContext, type ReadContext, type Signature } from '../tables/read/context.ts';
import type { Input, JobOptions } from '../tables/read/options.ts';
import type { OutputOptions } from '../tables/write/options.ts';
import { abortStream, isWebStream } from '../tables/write/sinks.ts';

/** Runs `work`, and leaves nothing open or half written however it ends. A job that reads nothing gives no `inputs`. */
export async function runJob(
  signature: Signature,
  options: JobOptions & Pick<OutputOptions, 'out'>,
  inputs: readonly Input[] | undefined,
  work: (context: ReadContext) => Promise<void>,
): Promise<Stats> {
  const out = options?.out;
  const stream = typeof out === 'object' && out !== process.stdout && out !== process.stderr ? out : undefined;
  if (!isWebStream(stream)) stream?.on?.('error', () => {});
  try {
    const context = await openContext(signature, options, inputs);
    let succeeded = false;
    try {
      await work(context);
      succeeded = true;
    } finally {
      await context.workspace.close(succeeded);
    }
    context.counters.enter('done');
    return context.counters.stats(context.workspace.spilledBytes);
  } catch (error) {
    if (stream) abortStream(stream, error);
    throw error;
  }
}
