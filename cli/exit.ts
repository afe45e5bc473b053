// The one place where errors and signals become messages and exit statuses.
import fs from 'node:fs';
import { CommanderError } from 'commander';
import { EXIT_STATUS, errorCode, isSystemError, printable, RpartError } from '../lib/errors.ts';
import { isTerminal } from '../lib/system/channels.ts';
import { IS_WINDOWS } from '../lib/system/files.ts';
import { setRemovalDeadline, startLateRemoval } from '../lib/system/late-removal.ts';
import { parentIgnoresHangups } from '../lib/system/machine.ts';
import { say } from './report.ts';

/** How long a run that was signalled goes on removing its files. */
const CLEANUP_MS = 700;

export const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/**
 * Node undoes what `nohup` sets before any program can see it, so this goes by its traces. None of the standard streams is a
 * terminal, and either messages go to a file, or the shell says that it ran `nohup`, or the script that runs rpart is under it.
 */
function isUnderNohup(): boolean {
  if (IS_WINDOWS || [0, 1, 2].some(isTerminal)) return false;
  const messages = fs.fstatSync(2);
  return !(messages.isFIFO() || messages.isSocket()) || /(^|\/)nohup$/.test(process.env._ ?? '') || parentIgnoresHangups();
}

/** Calls `stop` at each signal that ends a run. */
function onSignals(stop: (signal: keyof typeof SIGNALS) => void): void {
  // A terminal that has hung up is no longer one, so this cannot wait for the signal.
  const ignoresHangups = isUnderNohup();
  for (const signal of Object.keys(SIGNALS) as (keyof typeof SIGNALS)[])
    process.on(signal, () => (signal === 'SIGHUP' && ignoresHangups) || stop(signal));
}

/** Aborts at the first signal, with its name as the reason. The job then cleans up. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  onSignals((signal) => {
    setRemovalDeadline(CLEANUP_MS);
    process.once('exit', startLateRemoval);
    controller.abort(signal);
  });
  return controller.signal;
}

/** Whether the reader of the output has left. Only a socket is reset; from a disk, that would be a real failure. */
function isClosedPipe(error: unknown): boolean {
  if (!(error instanceof RpartError) || error.code !== 'IO') return false;
  const code = errorCode(error.cause);
  if (code === 'ECONNRESET') return error.message.startsWith('cannot write to standard output');
  return (code === 'EPIPE' || (IS_WINDOWS && code === 'EOF')) && error.message.startsWith('cannot write to ');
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
  onSignals((signal) => process.exit(SIGNALS[signal]));
}
