// Archives and frames that are put together by hand, so that a test can say exactly what is wrong with one.
import fs from 'node:fs';
import { crc32, deflateRawSync } from 'node:zlib';

/** The table in each of the fixtures, which the zstd, xz and zip programs made. */
export const TABLE = `k,v\n${Array.from({ length: 400 }, (_, i) => `key${(i + 1) % 7},${(i + 1) ** 2}\n`).join('')}`;

export const fixture = (name) => fs.readFileSync(new URL(`../fixtures/compression/${name}`, import.meta.url));

/** Little-endian integers, each given as its width in bytes and its value. */
function integers(...fields) {
  return Buffer.concat(
    fields.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );
}

/** A zip of `[name, content, changes]`. The changes replace what the archive says of a file. */
export function zipOf(...files) {
  const [bodies, directory] = [[], []];
  let end = 0;
  for (const [name, text, changes = {}] of files) {
    const content = Buffer.from(text);
    const { method = 8, flags = 0, size = content.length, crc = crc32(content), offset = end, mode = 0o644 } = changes;
    const stored = method === 8 ? deflateRawSync(content) : content;
    const path = Buffer.from(name);
    const sizes = integers([4, crc], [4, stored.length], [4, size], [2, path.length], [2, 0]);
    const facts = Buffer.concat([integers([2, 20], [2, flags], [2, method], [4, 0]), sizes]);
    const body = Buffer.concat([Buffer.from('PK\x03\x04'), facts, path, stored]);
    directory.push(Buffer.from('PK\x01\x02\x14\x03'), facts, Buffer.alloc(8), integers([2, mode], [4, offset]), path);
    bodies.push(body);
    end += body.length;
  }
  const list = Buffer.concat(directory);
  const last = integers([4, 0], [2, files.length], [2, files.length], [4, list.length], [4, end], [2, 0]);
  return Buffer.concat([...bodies, list, Buffer.from('PK\x05\x06'), last]);
}

const LARGEST_BLOCK = 128 * 1024;

/** A zstd frame of one byte repeated, in blocks of 128 KB, that asks for a window of `2 ** windowLog` bytes. */
export function repeatingFrame(character, blocks, windowLog) {
  const block = (isLast) => integers([3, (LARGEST_BLOCK << 3) | 0b010 | Number(isLast)], [1, character.charCodeAt(0)]);
  const header = integers([4, 0xfd2fb528], [1, 0], [1, (windowLog - 10) << 3]);
  return Buffer.concat([header, ...Array.from({ length: blocks }, (_, index) => block(index === blocks - 1))]);
}

export const skippableFrame = (text) => Buffer.concat([integers([4, 0x184d2a50], [4, text.length]), Buffer.from(text)]);
