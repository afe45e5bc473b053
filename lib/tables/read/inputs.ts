// Checks on what a user names as inputs, and the care of those that are streams.

import fs from 'node:fs';
import { RpartError, usage } from '../../errors.ts';
import { descriptorOf } from '../../system/channels.ts';
import { type FileRef, ignoring, isSameFile, statOf } from '../../system/files.ts';
import type { Input } from './options.ts';

export function inputsOf(options: { input?: Input | readonly Input[] }): Input[] {
  // Options that are no object are refused later, with a message.
  return options?.input === undefined ? [] : [options.input].flat();
}

export function checkInputs(inputs: readonly Input[]): void {
  if (inputs.length === 0) throw usage('there is no input');
  if (inputs.filter((input) => input === '-').length > 1) throw usage('standard input can be read only once');
  for (const input of inputs) {
    if (typeof input !== 'string' && !(Symbol.asyncIterator in Object(input)))
      throw usage('an input is a path or a stream of bytes');
    if (typeof input === 'string' && input !== '-' && !statOf(input)) {
      throw new RpartError('INPUT_MISSING', `there is no such input as ${input}`, { file: input });
    }
  }
}

type Stream = Partial<Pick<NodeJS.ReadWriteStream, 'on'> & { destroy(): void }>;

/** A stream may fail before its turn comes. The error is met again when it is read. */
export function holdErrors(inputs: readonly Input[]): void {
  for (const stream of inputs as readonly Stream[]) stream?.on?.('error', () => {});
}

export function destroyInputs(inputs: readonly Input[]): void {
  for (const stream of inputs as readonly Stream[]) stream?.destroy?.();
}

/** The path or descriptor of an input, unless it is a stream. */
export function fileOfInput(input: Input): FileRef | undefined {
  if (input === '-') return 0;
  return typeof input === 'string' ? input : undefined;
}

/** Refuses the file that standard output leads to: a job that read its own rows would go on until the disk is full. */
export function checkNotOutput(path: string, out: unknown): void {
  if (typeof out !== 'string') return;
  const fd = out === '-' ? 1 : descriptorOf(out);
  const written = fd === undefined ? undefined : ignoring(['EBADF'], () => fs.fstatSync(fd));
  if (!written?.isFile() || !isSameFile(fd, fileOfInput(path))) return;
  const input = path === '-' ? 'the file on standard input' : `the input ${path}`;
  throw usage(`the output is redirected to ${input}; to replace a file, use -o`);
}
