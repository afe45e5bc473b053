// A folder for one run's outputs, which is gone afterwards.
import fs from 'node:fs';
import { join } from 'node:path';

/** The signal aborts on SIGINT and SIGTERM, so that the work can stop its children before the folder is removed. */
export async function withScratch(parent: string, work: (scratch: string, signal: AbortSignal) => Promise<void>): Promise<void> {
  const interrupt = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => interrupt.abort());
  fs.mkdirSync(parent, { recursive: true });
  const scratch = fs.mkdtempSync(join(parent, 'run-'));
  try {
    await work(scratch, interrupt.signal);
  } catch (error) {
    if (!interrupt.signal.aborted) throw error;
    process.exitCode = 130;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
