// A command that is run for one partition.
import type { ChildProcess } from 'node:child_process';
import type { Readable } from 'node:stream';
import { isSystemError, quoted, RpartError, systemReason } from '../../errors.ts';
import type { Chunks } from '../../formats/chunks.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { release } from '../../system/buffers.ts';
import { killFamily } from '../../system/processes.ts';

/** How long a child has to obey SIGTERM. */
const GRACE_MS = 2000;

export class Child {
  readonly #workspace: Workspace;
  readonly #process: ChildProcess;
  readonly #outcome: Promise<RpartError | undefined>;
  readonly #release: () => unknown;

  /** It is killed with all that it has started, and waited for, if the workspace closes first. */
  constructor(workspace: Workspace, [program = '', ...args]: readonly string[], env: Record<string, string>, label: string) {
    const failed = (how: string): RpartError => new RpartError('CHILD_FAILED', `${quoted(program)} ${how} for ${label}`);
    const unstarted = (cause: unknown): RpartError => {
      const reason = isSystemError(cause) ? systemReason(cause) : (cause as Error).message;
      return new RpartError('CHILD_FAILED', `cannot start ${quoted(program)} for ${label}: ${reason}`, { cause });
    };
    const unfit = Object.keys(env).find((name) => env[name]?.includes('\0'));
    if (unfit) throw unstarted(new Error(`${unfit} cannot hold a NUL character`));
    this.#workspace = workspace;
    try {
      this.#process = process
        .getBuiltinModule('node:child_process')
        .spawn(program, args, { env: { ...process.env, ...env }, stdio: ['pipe', 'pipe', 'inherit'] });
    } catch (error) {
      throw unstarted(error);
    }
    // A child need not read all its input.
    this.#process.stdin?.on('error', () => {});
    this.#outcome = new Promise((resolve) => {
      this.#process.on('error', (error) => resolve(unstarted(error)));
      this.#process.on('exit', (status, signal) =>
        resolve(status === 0 ? undefined : failed(signal ? `was killed by ${signal}` : `failed with status ${status}`)),
      );
    });
    this.#release = workspace.defer(() => this.#kill());
    this.#outcome.then((error) => error && workspace.stop(error));
  }

  /** The pipe stays open until the child is gone, which would otherwise complain of it. */
  async *output(): Chunks {
    for await (const chunk of (this.#process.stdout as Readable).iterator({ destroyOnReturn: false })) {
      yield chunk;
      // Node reads each chunk into a fresh buffer.
      if (chunk.length === chunk.buffer.byteLength) release(chunk);
    }
  }

  /** The rows are read to their end even if the child stops listening, so that counts and errors do not depend on when it does. */
  async feed(head: string, rows: Chunks): Promise<void> {
    const { stdin } = this.#process;
    const send = (bytes: Buffer | string): Promise<unknown> =>
      this.#workspace.raceAbort(new Promise((resolve) => (stdin ? stdin.write(bytes, resolve) : resolve(true))));
    let isListening = !(await send(head));
    for await (const chunk of rows) if (isListening) isListening = !(await send(chunk));
    stdin?.end();
  }

  /** Call once its output has been taken. Throws if it failed. */
  async finish(): Promise<void> {
    const error = await this.#workspace.raceAbort(this.#outcome);
    if (error) throw error;
    await this.#release();
  }

  #signal(signal: NodeJS.Signals): void {
    const { pid, exitCode, signalCode } = this.#process;
    if (pid !== undefined && exitCode === null && signalCode === null) killFamily(pid, signal);
  }

  async #kill(): Promise<void> {
    const timer = setTimeout(() => this.#signal('SIGKILL'), GRACE_MS);
    this.#signal('SIGTERM');
    await this.#outcome;
    clearTimeout(timer);
    this.#process.stdin?.destroy();
    this.#process.stdout?.destroy();
  }
}
