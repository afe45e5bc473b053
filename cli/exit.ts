// The one place where errors and signals become messages and exit statuses.
import { CommanderError } from 'commander';
import { EXIT_STATUS, errorCode, isSystemError, printable, RpartError } from '../lib/errors.ts';
import { say } from './report.ts';

export const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** Aborts at the first signal, with its name as the reason. The job then cleans up. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const signal of Object.keys(SIGNALS)) process.on(signal, () => controller.abort(signal));
  return controller.signal;
}

/** Whether the reader of the output has left. Only a socket is reset; from a disk, that would be a real failure. */
function isClosedPipe(error: unknown): boolean {
  if (!(error instanceof RpartError) || error.code !== 'IO') return false;
  const code = errorCode(error.cause);
  if (code === 'ECONNRESET') return error.message.startsWith('cannot write to standard output');
  return code === 'EPIPE' && error.message.startsWith('cannot write to ');
}

/** Prints what there is to say of an error, and returns the exit status. */
export function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_STATUS.BAD_OPTION;
  if (isClosedPipe(error)) return 0;
  if (error instanceof RpartError && error.code === 'ABORT_ERR') {
    say(`rpart: stopped by ${error.cause}\n`);
    return SIGNALS[error.cause as keyof typeof SIGNALS] ?? EXIT_STATUS.ABORT_ERR;
  }
  if (error instanceof RpartError && error.log) say(`${error.log.replace(/[^\t\n]+/g, printable)}\n`);
  const message = error instanceof Error ? error.message : String(error);
  say(
    `rpart: ${error instanceof RpartError ? message : printable(isSystemError(error) ? message : `internal error: ${message}`)}\n`,
  );
  if (error instanceof RpartError && error.excerpt) say(`${error.excerpt}\n`);
  return error instanceof RpartError ? EXIT_STATUS[error.code] : EXIT_STATUS.IO;
}

/** Ends a run that has cleaned up. What a slow reader has yet to take is waited for, but not past a signal. */
export function fail(error: unknown): void {
  process.exitCode = explain(error);
  if (errorCode(error) === 'ABORT_ERR') process.exit();
  for (const [signal, status] of Object.entries(SIGNALS)) process.on(signal, () => process.exit(status));
}
