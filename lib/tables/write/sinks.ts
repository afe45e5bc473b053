// Where printed bytes go.

import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import type { WriteStream } from 'node:tty';
import { failedTo, RpartError, usage } from '../../errors.ts';
import type { Compression } from '../../formats/compression/compression.ts';
import { MEMBER, MemberCompressor } from '../../formats/compression/member-compressor.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { descriptorOf, isTerminal, openPipe, openToWrite, statOfStream, writeFully } from '../../system/channels.ts';
import { requireSupport } from '../../system/file-system.ts';
import { ignoring, makeDirectories, moveFile, statOf, syncDirectory, targetOf } from '../../system/files.ts';
import { OwnedFolder, sweep } from '../../system/owner.ts';
import type { OutputStream } from './options.ts';

export interface ByteSink {
  /** The folder in which a file is prepared. */
  readonly staging?: string;
  /** If it leads to a terminal, how many characters that has across. */
  readonly terminalWidth?: number;
  /** The bytes are free again once it resolves. */
  write(bytes: Buffer): Promise<void>;
  /** Publishes what was written. */
  finish(): Promise<void>;
}

const STAGING_PREFIX = '.rpart-file-';

function writing<T>(name: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw failedTo(`write to ${name}`, error);
  }
}

function fdSink(fd: number, name: string): ByteSink {
  return { write: async (bytes) => writing(name, () => writeFully(fd, bytes)), finish: async () => {} };
}

/** For a terminal that does not know its width. */
const USUAL_WIDTH = 80;

/** The stream is ended, unless it is the process's own. */
export function streamSink(workspace: Workspace, stream: Writable, name: string): ByteSink {
  const isStandard = stream === process.stdout || stream === process.stderr;
  const fail = (error: unknown): void => workspace.stop(failedTo(`write to ${name}`, error));
  const onClose = (): unknown => stream.writableEnded || fail(stream.errored ?? new RpartError('IO', `${name} was closed early`));
  const done = (call: (callback: (error?: Error | null) => void) => void): Promise<void> =>
    workspace.raceAbort(new Promise((resolve) => call((error) => (error ? fail(stream.errored ?? error) : resolve()))));
  stream.on('error', fail).on('close', onClose);
  // A write that failed has its error event still to come.
  workspace.defer(() => setImmediate(() => stream.off('error', fail).off('close', onClose)));
  const { isTTY, columns } = stream as Partial<WriteStream>;
  return {
    terminalWidth: isTTY ? columns || USUAL_WIDTH : undefined,
    // Any other stream may keep what it is given.
    write: (bytes) =>
      done((callback) => stream.write(isStandard ? bytes : Buffer.allocUnsafe(bytes.length).fill(bytes), callback)),
    finish: async () => (isStandard ? undefined : done((callback) => stream.end(callback))),
  };
}

type WebStream = Exclude<OutputStream, Writable>;

export function isWebStream(out: unknown): out is WebStream {
  return typeof (out as Partial<WebStream> | undefined)?.getWriter === 'function';
}

/** The stream is closed at the end. Its lock is given back however the job ends. */
export function webStreamSink(workspace: Workspace, stream: WebStream, name: string): ByteSink {
  const writer = writing(name, () => stream.getWriter());
  const done = (step: Promise<void>): Promise<void> =>
    workspace.raceAbort(step.catch((error) => Promise.reject(failedTo(`write to ${name}`, error))));
  workspace.defer(() => writer.releaseLock());
  return { write: (bytes) => done(writer.write(new Uint8Array(bytes))), finish: () => done(writer.close()) };
}

/** Tells whoever reads a job's output stream that the result is not whole. */
export function abortStream(stream: OutputStream, reason: unknown): void {
  if (isWebStream(stream)) stream.abort(reason).catch(() => {});
  else stream.destroy?.();
}

export function standardOutput(workspace: Workspace): ByteSink {
  const name = 'standard output';
  const stat = statOfStream(1);
  // Node's stream on a file overlooks a short write, which is how a full disk first shows.
  const mayBlock = stat?.isFIFO() || stat?.isSocket() || isTerminal(1);
  return mayBlock ? streamSink(workspace, process.stdout, name) : fdSink(1, name);
}

/** For a descriptor, a named pipe or a device. A pipe that is not being read must not make the job deaf to signals. */
export async function channelSink(workspace: Workspace, path: string): Promise<ByteSink> {
  const open = descriptorOf(path);
  if (open === 1) return standardOutput(workspace);
  const pipe = statOf(path)?.isFIFO() ? await openPipe(workspace, path) : undefined;
  if (pipe === undefined || pipe === open) {
    const { fd, close } = await openToWrite(workspace, path);
    workspace.defer(close);
    return fdSink(fd, path);
  }
  const { Socket } = process.getBuiltinModule('node:net');
  // Its error may come after the job has ended on that of the write.
  const stream = new Socket({ fd: pipe, readable: false }).on('error', () => {});
  workspace.defer(() => stream.destroy());
  return streamSink(workspace, stream, path);
}

/** Gives a file the permissions of the one it replaces, and its owner as far as this user may. */
function takeAccess(fd: number, { uid, gid, mode }: fs.Stats): void {
  const refusals = ['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'];
  ignoring(refusals, () => fs.fchmodSync(fd, mode & 0o777));
  ignoring(refusals, () => fs.fchownSync(fd, -1, gid));
  ignoring(refusals, () => fs.fchownSync(fd, uid, -1));
}

/** Writes beside the file, and takes its place in one step. */
export async function fileSink(workspace: Workspace, path: string, sync: boolean): Promise<ByteSink> {
  const target = writing(path, () => targetOf(path));
  const keepDirectories = writing(path, () => makeDirectories(workspace, dirname(target)));
  await sweep(dirname(target), STAGING_PREFIX);
  const folder = writing(path, () => new OwnedFolder(dirname(target), STAGING_PREFIX, 0o700));
  workspace.defer(() => folder.remove());
  const staged = join(folder.path, 'next');
  const fd = writing(path, () => fs.openSync(staged, 'wx'));
  const close = workspace.defer(() => fs.closeSync(fd));
  function publish(): void {
    const old = statOf(target);
    if (old) takeAccess(fd, old);
    if (old || sync) fs.fsyncSync(fd);
    close();
    requireSupport(path, 'rename a file', () => moveFile(staged, target));
    keepDirectories(sync);
    if (old || sync) syncDirectory(dirname(target));
  }
  return { ...fdSink(fd, path), staging: folder.path, finish: async () => writing(path, publish) };
}

/** `what` names bytes that are not text, which would garble a terminal. */
export function refuseTerminal(sink: ByteSink, what: string): void {
  if (sink.terminalWidth !== undefined)
    throw usage(`${what} is not printed to a terminal; name a file with -o, or redirect the output`);
}

/** Cuts the bytes into the same members as a part file's. */
export function compressingSink(sink: ByteSink, compression: Compression, threads: number): ByteSink {
  const compressor = new MemberCompressor(compression, threads);
  let member = compressor.room();
  let size = 0;
  let isFirst = true;
  async function compress(): Promise<void> {
    await compressor.add(member.subarray(0, size), (compressed) => sink.write(compressed));
    [member, size, isFirst] = [compressor.room(), 0, false];
  }
  return {
    ...sink,
    async write(bytes) {
      for (let at = 0; at < bytes.length; ) {
        const piece = bytes.subarray(at, at + MEMBER - size);
        member.fill(piece, size, size + piece.length);
        at += piece.length;
        size += piece.length;
        if (size === MEMBER) await compress();
      }
    },
    async finish() {
      if (size > 0 || isFirst) await compress();
      await compressor.drain();
      await sink.finish();
    },
  };
}
