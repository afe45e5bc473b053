import { runJob } from '../../plan/run.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { openTable } from '../../tables/read/open.ts';
import { type InputOptions, JOB_OPTIONS, type JobOptions } from '../../tables/read/options.ts';
import { sampleColumns } from '../../tables/read/sample.ts';

/** The names in an input's header, or in its first JSON records. It reads no further. */
export async function listColumns(options: JobOptions & InputOptions): Promise<string[]> {
  const inputs = inputsOf(options);
  let columns: string[] = [];
  await runJob({ name: 'listColumns', options: JOB_OPTIONS }, options, inputs, async (context) => {
    columns = await sampleColumns(await openTable(context, inputs));
  });
  return columns;
}
