// Where bytes come from: files, pipes and streams, all as chunks.
import fs from 'node:fs';
import type { OnReadOpts, SocketConstructorOpts } from 'node:net';
import { failedTo, usage } from '../errors.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { clamp, KB } from '../sizes.ts';
import { statOfStream } from '../system/channels.ts';

/**
 * A chunk is borrowed until the next is asked for. The reader may pass `next` some room of its own, which spares a copy
 * if the offer reaches a file. A stage may pass it on only if it never waits with the room in use.
 */
export type Chunks = AsyncIterable<Buffer>;

export const CHUNK = 256 * KB;
const LINGER_MS = 2;
const LF = 10;

/** Reads an open regular file from `start`, or from where it stands, and leaves it open. */
export async function* fdChunks(fd: number, name: string, start: number | null = 0): AsyncGenerator<Buffer> {
  try {
    // Thousands of small files should not each leave a large buffer behind.
    const buffer = Buffer.allocUnsafe(clamp(fs.fstatSync(fd).size, KB, CHUNK));
    for (let position = start, room = buffer; ; ) {
      const size = fs.readSync(fd, room, 0, room.length, position);
      if (size === 0) return;
      if (position !== null) position += size;
      room = (yield room.subarray(0, size)) ?? buffer;
    }
  } catch (error) {
    throw failedTo(`read ${name}`, error);
  }
}

export function openToRead(path: string, flags: string | number = 'r'): number {
  try {
    return fs.openSync(path, flags);
  } catch (error) {
    throw failedTo(`read ${path}`, error);
  }
}

export async function* fileChunks(workspace: Workspace, path: string, start = 0): AsyncGenerator<Buffer> {
  const fd = openToRead(path);
  const close = workspace.defer(() => fs.closeSync(fd));
  try {
    yield* fdChunks(fd, path, start);
  } finally {
    close();
  }
}

/** Reads a pipe or a socket into two buffers in turn, which leaves no garbage and never blocks a thread. */
async function* pipeChunks(workspace: Workspace, fd: number, name: string): AsyncGenerator<Buffer> {
  let [filling, lent] = [Buffer.allocUnsafe(CHUNK), Buffer.allocUnsafe(CHUNK)];
  /** `filling` has new bytes from `start` to `size`. */
  let start = 0;
  let size = 0;
  let outcome: { error?: Error } | undefined;
  let wake = (): void => {};
  // A pipe gives little at a time, and each chunk has its cost further on.
  const linger = setTimeout(() => wake(), LINGER_MS);
  const onread: OnReadOpts = {
    // The socket asks for its next buffer as soon as it has filled one, so a full one is followed by the other.
    buffer: () => (size === CHUNK ? lent : filling.subarray(size)),
    callback(read) {
      size += read;
      if (size === CHUNK) wake();
      else if (size - read === start) linger.refresh();
      return size < CHUNK;
    },
  };
  const { Socket } = process.getBuiltinModule('node:net');
  const socket = new Socket({ fd, readable: true, writable: false, onread } as SocketConstructorOpts);
  const end = (error?: Error): void => {
    outcome ??= { error };
    wake();
  };
  const close = workspace.defer(() => socket.destroy());
  socket.on('end', end).on('error', end).resume();
  try {
    while (start < size || !outcome) {
      if (start === size) {
        await workspace.raceAbort(new Promise<void>((resolve) => (wake = resolve)));
        continue;
      }
      const chunk = filling.subarray(start, size);
      start = size;
      if (size === CHUNK) {
        [filling, lent, start, size] = [lent, filling, 0, 0];
        socket.resume();
      }
      yield chunk;
    }
    if (outcome.error) throw failedTo(`read ${name}`, outcome.error);
  } finally {
    close();
  }
}

export type ByteStream = AsyncIterable<Uint8Array | string>;

export async function* streamChunks(workspace: Workspace, stream: ByteStream): AsyncGenerator<Buffer> {
  const iterator = stream[Symbol.asyncIterator]();
  let half = '';
  try {
    for (let next = await workspace.raceAbort(iterator.next()); !next.done; next = await workspace.raceAbort(iterator.next())) {
      const chunk = next.value;
      if (typeof chunk === 'string') {
        // Text may be cut between the halves of a surrogate pair.
        const text = half + chunk;
        half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
        yield Buffer.from(half ? text.slice(0, -1) : text);
      } else if (chunk instanceof Uint8Array) {
        yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
      } else {
        throw usage('an input stream must give bytes or strings; for objects, use the stream operators');
      }
    }
    if (half) yield Buffer.from(half);
  } finally {
    // A stream that is still waiting for data would not answer.
    Promise.resolve(iterator.return?.()).catch(() => {});
  }
}

/** macOS does not tell a socket when such a pipe ends. One that a shell's `|` or `<(...)` made has no name, and is not affected. */
function needsPolling(stat: fs.Stats): boolean {
  return process.platform === 'darwin' && stat.isFIFO() && stat.nlink > 0;
}

async function* polledChunks(workspace: Workspace, path: string): AsyncGenerator<Buffer> {
  const { pollNamedPipe } = await import('../system/named-pipes.ts');
  try {
    yield* pollNamedPipe(workspace, path, Buffer.allocUnsafe(CHUNK));
  } catch (error) {
    throw failedTo(`read ${path}`, error);
  }
}

/** Reads with calls that block a thread of Node's pool. */
function blockingChunks(workspace: Workspace, fd: number): Chunks {
  const stream = fs.createReadStream('', { fd, highWaterMark: CHUNK });
  workspace.defer(() => stream.destroy());
  return streamChunks(workspace, stream);
}

/** Reads what can be read only once: standard input, a named pipe or a device. */
export function onceChunks(workspace: Workspace, path: string, name: string): Chunks {
  if (path === '-') {
    const stat = statOfStream(0);
    if (!stat || needsPolling(stat)) return blockingChunks(workspace, 0);
    if (stat.isFIFO() || stat.isSocket()) return pipeChunks(workspace, 0, name);
    if (stat.isFile() || stat.isDirectory()) return fdChunks(0, name, null);
    workspace.defer(() => process.stdin.destroy());
    return streamChunks(workspace, process.stdin);
  }
  const stat = fs.statSync(path);
  if (needsPolling(stat)) return polledChunks(workspace, path);
  // Without O_NONBLOCK, opening a named pipe waits for its writer where no signal can reach.
  if (stat.isFIFO()) return pipeChunks(workspace, openToRead(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK), name);
  return blockingChunks(workspace, openToRead(path));
}

/** Lets a reader look at the start of some chunks, drop what it has dealt with, and pass on the rest. */
export class Lookahead implements Chunks {
  /** How many bytes have been dropped. */
  dropped = 0;
  readonly #source: AsyncIterator<Buffer>;
  readonly #upstream: Lookahead | undefined;
  #held: Buffer = Buffer.alloc(0);
  #ended = false;

  /** `upstream` is what the source reads. It is closed with this, even if the source has not started. */
  constructor(source: Chunks, upstream?: Lookahead) {
    this.#source = source[Symbol.asyncIterator]();
    this.#upstream = upstream;
  }

  /** The next `size` bytes, or fewer only if the input ends. They stay valid. */
  peek(size: number): Promise<Buffer> {
    return this.#fill(size, () => false);
  }

  /** As `peek`, but it stops after the first LF, so it never waits for a second line. */
  async peekLine(size: number): Promise<Buffer> {
    const text = await this.#fill(size, (part) => part.includes(LF));
    return text.subarray(0, text.indexOf(LF) + 1 || size);
  }

  async #fill(size: number, isEnough: (latest: Buffer) => boolean): Promise<Buffer> {
    const parts = [this.#held];
    let held = this.#held.length;
    while (held < size && !this.#ended && !isEnough(parts.at(-1) as Buffer)) {
      const next = await this.#source.next();
      if (next.done) this.#ended = true;
      else held += parts[parts.push(Buffer.from(next.value)) - 1]?.length ?? 0;
    }
    if (parts.length > 1)
      this.#held = parts.length === 2 && this.#held.length === 0 ? (parts[1] as Buffer) : Buffer.concat(parts);
    return this.#held.subarray(0, size);
  }

  /** Drops bytes that were peeked at. */
  drop(size: number): void {
    this.#held = this.#held.subarray(size);
    this.dropped += size;
  }

  async skip(size: number): Promise<void> {
    for (let left = size; left > 0; ) {
      const { length } = await this.peek(Math.min(left, CHUNK));
      if (length === 0) return;
      this.drop(length);
      left -= length;
    }
  }

  async close(): Promise<void> {
    await this.#source.return?.();
    await this.#upstream?.close();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    try {
      if (this.#held.length > 0) yield this.#held;
      this.#held = Buffer.alloc(0);
      if (!this.#ended) yield* { [Symbol.asyncIterator]: () => this.#source };
    } finally {
      await this.close();
    }
  }
}
