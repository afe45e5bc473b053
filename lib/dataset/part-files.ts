// Writes staged part files. None stays open between writes, so there can be any number of them.

import fs from 'node:fs';
import { join, sep } from 'node:path';
import type { Compression } from '../formats/compression/compression.ts';
import { MEMBER, MemberCompressor } from '../formats/compression/member-compressor.ts';
import { carryCrc } from '../kernel/append.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { withFile, writeAll } from '../system/files.ts';
import { Appender, type OpenPart } from './appender.ts';
import { formatChecksum } from './dataset.ts';

/** A finished file that waits for the commit to give it its place. */
export interface StagedFile {
  staged: string;
  /** Its partition: a number, or the values of a key. */
  key: number | string[];
  rows: number;
  bytes: number;
  head: number;
  crc32: string;
}

export class PartFiles {
  readonly head: Buffer;
  readonly #folder: string;
  readonly #prefix: string;
  readonly #compressor: MemberCompressor | undefined;
  #count = 0;

  /** The names start with `prefix`, and have no extension that a reader of the directory would take for data. */
  constructor(folder: string, head: string, options: { compression: Compression | undefined; threads: number; prefix?: string }) {
    this.head = Buffer.from(head);
    this.#folder = folder;
    this.#prefix = options.prefix ?? '';
    this.#compressor = options.compression && new MemberCompressor(options.compression, options.threads);
  }

  open(): OpenPart {
    const number = this.#count++;
    return { number, staged: `${this.#prefix}${number}`, bytes: 0, crc: 0, waiting: 0, isNew: true };
  }

  #store(part: OpenPart, buffers: readonly Uint8Array[]): void {
    withFile(join(this.#folder, part.staged), 'a', (fd) => writeAll(fd, buffers));
    part.crc = buffers.reduce(carryCrc, part.crc);
    for (const { length } of buffers) part.bytes += length;
  }

  /** What can append to these files on any thread, unless they are compressed. It must be freed. */
  appender(workspace: Workspace): Appender | undefined {
    return this.#compressor ? undefined : new Appender(workspace, this.#folder + sep + this.#prefix, this.head);
  }

  /** Appends rows. The buffers are free again once it resolves. */
  async write(part: OpenPart, rows: readonly Uint8Array[], isLast = false): Promise<void> {
    const buffers = part.isNew ? [this.head, ...rows] : rows;
    if (this.#compressor) await this.#compress(part, buffers, isLast, this.#compressor);
    else if (buffers.length > 0) this.#store(part, buffers);
    part.isNew = false;
  }

  async #compress(part: OpenPart, buffers: readonly Uint8Array[], isLast: boolean, compressor: MemberCompressor): Promise<void> {
    const side = join(this.#folder, `${part.staged}-plain`);
    let pending = buffers;
    if (isLast || buffers.reduce((size, { length }) => size + length, part.waiting) >= MEMBER) {
      const queue = [...(part.waiting > 0 ? [fs.readFileSync(side)] : []), ...buffers];
      if (part.waiting > 0) fs.unlinkSync(side);
      part.waiting = 0;
      let left = queue.reduce((size, { length }) => size + length, 0);
      // Even a file with no bytes needs a member.
      for (let due = isLast && part.isNew; due || left >= (isLast ? 1 : MEMBER); due = false) {
        const member = takeBytes(queue, compressor.room().subarray(0, left));
        left -= member.length;
        await compressor.add(member, (compressed) => this.#store(part, [compressed]));
      }
      pending = queue;
    }
    const size = pending.reduce((sum, { length }) => sum + length, 0);
    if (size > 0) withFile(side, 'a', (fd) => writeAll(fd, pending));
    part.waiting += size;
  }

  /** A file for a partition that has no rows. */
  empty(partition: number): Promise<StagedFile> {
    return this.finish(this.open(), [], partition, 0);
  }

  /** Writes the last rows and describes the file. */
  async finish(part: OpenPart, last: readonly Uint8Array[], key: StagedFile['key'], rows: number): Promise<StagedFile> {
    await this.write(part, last, true);
    await this.#compressor?.drain();
    return { staged: part.staged, key, rows, bytes: part.bytes, head: this.head.length, crc32: formatChecksum(part.crc) };
  }
}

/** Fills `taken` with bytes from the front of a queue, and removes them. */
function takeBytes(queue: Uint8Array[], taken: Buffer): Buffer {
  const size = taken.length;
  for (let at = 0; at < size; ) {
    const first = queue.shift() as Uint8Array;
    const piece = first.subarray(0, size - at);
    if (piece.length > 0) taken.fill(piece, at, at + piece.length);
    if (piece.length < first.length) queue.unshift(first.subarray(piece.length));
    at += piece.length;
  }
  return taken;
}
