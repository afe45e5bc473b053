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

export function isClosedPipe(error: unknown): boolean {
  return (
    error instanceof RpartError &&
    error.code === 'IO' &&
    error.message.includes('standard output') &&
    ['EPIPE', 'ECONNRESET'].includes(errorCode(error.cause) ?? '')
  );
}

/** Prints what there is to say of an error, and returns the exit status. */
export function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_STATUS.BAD_OPTION;
  if (isClosedPipe(error)) return 0;
  if (error instanceof RpartError && error.code === 'ABORT_ERR') {
    say(`rpart: stopped by ${error.cause}\n`);
    return SIGNALS[error.cause as keyof typeof SIGNALS] ?? EXIT_STATUS.ABORT_ERR;
  }
  if (error instanceof RpartError && error.log) say(`${error.log}\n`);
  const message = error instanceof Error ? error.message : String(error);
  say(
    `rpart: ${error instanceof RpartError ? message : printable(isSystemError(error) ? message : `internal error: ${message}`)}\n`,
  );
  return error instanceof RpartError ? EXIT_STATUS[error.code] : EXIT_STATUS.IO;
}
