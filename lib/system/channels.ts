// Outputs that are written into and not replaced: open descriptors, named pipes and devices.
import fs from 'node:fs';
import { IS_WINDOWS, ignoring, sleep, statOf } from './files.ts';

/** Nothing tells a writer when a named pipe gets its reader, or a blocked thread when there is room. */
const RETRY_MS = 10;

export interface Channel {
  fd: number;
  close(): void;
}

interface Abortable {
  raceAbort<T>(promise: Promise<T>): Promise<T>;
}

/** The descriptor that a name such as `/dev/stderr` or `/dev/fd/63` stands for. */
export function descriptorOf(path: string): number | undefined {
  const [, name, number] = /^\/dev\/std(in|out|err)$|^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path) ?? [];
  return name ? ['in', 'out', 'err'].indexOf(name) : number ? Number(number) : undefined;
}

/** The status of a standard stream. Windows has handles that can be read or written but that have none. */
export function statOfStream(fd: number): fs.Stats | undefined {
  return ignoring(IS_WINDOWS ? ['EBADF', 'EISDIR', 'EINVAL'] : [], () => fs.fstatSync(fd));
}

export function isTerminal(fd: number): boolean {
  return statOfStream(fd)?.isCharacterDevice() !== false && process.getBuiltinModule('node:tty').isatty(fd);
}

/** Opens a pipe so that writes never block. It waits for a reader where a signal is still heard. */
export async function openPipe(workspace: Abortable, path: string): Promise<number> {
  for (;;) {
    const fd = ignoring(['ENXIO'], () => fs.openSync(path, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK));
    if (fd !== undefined) return fd;
    // A descriptor was opened with its reader there, so that one has left. The first write will say so.
    const open = descriptorOf(path);
    if (open !== undefined) return open;
    await workspace.raceAbort(new Promise((resolve) => setTimeout(resolve, RETRY_MS)));
  }
}

/** Empties a file. A descriptor is used as it is: opening it again would lose its place in a log, or the log. */
export async function openToWrite(workspace: Abortable, path: string): Promise<Channel> {
  const open = descriptorOf(path);
  if (open !== undefined) return { fd: open, close() {} };
  const fd = statOf(path)?.isFIFO() ? await openPipe(workspace, path) : fs.openSync(path, 'w');
  return { fd, close: () => fs.closeSync(fd) };
}

/** Writes it all before returning, also where the descriptor does not block. */
export function writeFully(fd: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) {
    const written = ignoring(['EAGAIN'], () => fs.writeSync(fd, bytes, at));
    if (written === undefined) sleep(RETRY_MS);
    else at += written;
  }
}
