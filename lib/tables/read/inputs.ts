// Checks on what a user names as inputs, and the care of those that are streams.

import fs from 'node:fs';
import { basename } from 'node:path';
import { MANIFEST, SUCCESS } from '../../dataset/names.ts';
import { RpartError, usage } from '../../errors.ts';
import type { ByteStream } from '../../formats/chunks.ts';
import { descriptorOf } from '../../system/channels.ts';
import { type FileRef, ignoring, isSameFile, statOf } from '../../system/files.ts';
import { expandGlob, hasWildcard } from '../../system/glob.ts';
import type { Input } from './options.ts';

/** A file URL becomes its path. Any other URL is refused later, with a message. */
export function pathOfUrl(input: Input): Input {
  const isFile = input instanceof URL && input.protocol === 'file:' && input.host === '' && !/%2f/i.test(input.pathname);
  return isFile ? process.getBuiltinModule('node:url').fileURLToPath(input) : input;
}

export function inputsOf(options: { input?: Input | readonly Input[] }): Input[] {
  // Options that are no object are refused later, with a message.
  return options?.input === undefined ? [] : [options.input].flat().map(pathOfUrl);
}

/** An input that is no existing path and has a wildcard stands for the paths that match it, less a dataset's own markers. */
export function expandInput(input: Input): Input[] {
  if (typeof input !== 'string' || !hasWildcard(input) || statOf(input)) return [input];
  const paths = expandGlob(input).filter((path) => ![MANIFEST, SUCCESS].includes(basename(path)));
  if (paths.length > 0) return paths;
  throw new RpartError('INPUT_MISSING', `there is no such input as ${input}, and no file matches it as a pattern`, {
    file: input,
  });
}

/** Whether a stream of Node's or of the web's has been read to its end. */
function isUsedUp(input: ByteStream): boolean {
  if ('readableEnded' in input) return input.readableEnded === true;
  if (!('getReader' in input)) return false;
  const { isDisturbed, isReadable, isErrored } = process.getBuiltinModule('node:stream') as unknown as StreamStates;
  return isDisturbed(input) && !isReadable(input) && !isErrored(input);
}

type StreamStates = Record<'isDisturbed' | 'isReadable' | 'isErrored', (stream: ByteStream) => boolean>;

function checkInput(input: Input): void {
  if (input === '-' || input instanceof Uint8Array) return;
  if (input instanceof URL) throw usage(`${input} names no local file; to read from the web, give the body of a fetch`);
  if (typeof input === 'string') {
    if (statOf(input)) return;
    throw new RpartError('INPUT_MISSING', `there is no such input as ${input}`, { file: input });
  }
  if (!(Symbol.asyncIterator in Object(input))) throw usage('an input is a path, a file URL, a Buffer or a stream of bytes');
  if (isUsedUp(input)) throw new RpartError('BAD_INPUT', 'the input stream has already been read to its end; open it anew');
}

/** Returns the inputs with their patterns expanded. */
export function checkInputs(given: readonly Input[]): Input[] {
  if (given.length === 0) throw usage('there is no input');
  if (given.filter((input) => input === '-').length > 1) throw usage('standard input can be read only once');
  const inputs = given.flatMap(expandInput);
  inputs.forEach(checkInput);
  return inputs;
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
