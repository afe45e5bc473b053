// gzip in and out.
import { errorCode, type RpartError } from '../../errors.ts';
import { release } from '../../system/buffers.ts';
import { CHUNK, type Chunks } from '../chunks.ts';
import { badData, type Compression } from './compression.ts';

/** Level 6 makes tables a few percent smaller in twice the time. */
const LEVEL = 3;

function damaged(name: string, cause: unknown): RpartError {
  const problem = errorCode(cause) === 'Z_BUF_ERROR' ? 'is cut off' : `is damaged (${(cause as Error).message})`;
  return badData(name, 'gzip', problem, cause);
}

/** Inflates every member, in the thread pool. */
export async function* gunzip(source: Chunks, name: string): AsyncGenerator<Buffer> {
  // In object mode, chunks that wait are not joined into a copy.
  const options = { chunkSize: CHUNK, readableObjectMode: true, readableHighWaterMark: 2 };
  const inflater = process.getBuiltinModule('node:zlib').createGunzip(options);
  let resume = (): void => {};
  inflater.on('close', () => resume());

  async function feed(): Promise<void> {
    let fed = 0;
    for await (const chunk of source) {
      if (!inflater.destroyed)
        await new Promise<unknown>((resolve) => inflater.write(chunk, (resume = () => resolve(undefined))));
      if (inflater.destroyed && !inflater.readableEnded) return;
      // zlib stops without a word at padding, whatever follows it.
      const unread = chunk.subarray(Math.max(inflater.bytesWritten - fed, 0));
      if (unread.some((byte) => byte !== 0)) throw damaged(name, new Error('there is more after its end'));
      fed += chunk.length;
    }
    inflater.end();
  }

  const feeding = feed();
  feeding.catch((error) => inflater.destroy(error));
  try {
    let last: Buffer | undefined;
    for await (const chunk of inflater as AsyncIterable<Buffer>) {
      // zlib cuts its chunks from one buffer until that is full.
      if (last && last.buffer !== chunk.buffer) release(last);
      yield (last = chunk);
    }
    await feeding;
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_') ? damaged(name, error) : error;
  } finally {
    inflater.destroy();
  }
}

/** Like zlib's `gzip`, but it leaves no output buffers to the collector. */
async function compress(bytes: Buffer): Promise<Buffer> {
  // One output buffer that is large enough saves a turn of the event loop for every 16 KB.
  const deflater = process.getBuiltinModule('node:zlib').createGzip({ level: LEVEL, chunkSize: (bytes.length >> 1) + 128 });
  const pieces: Buffer[] = [];
  await new Promise((resolve, reject) => {
    deflater
      .on('data', (piece) => pieces.push(piece))
      .on('error', reject)
      .on('close', resolve)
      .end(bytes);
  });
  const member = Buffer.concat(pieces);
  pieces.forEach(release);
  return member;
}

export const gzip: Compression = { name: 'gzip', extension: '.gz', magic: /^\x1f\x8b/, decompress: gunzip, compress };
