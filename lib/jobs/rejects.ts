// The file of bad records: a JSON line each. A record's text is written as it comes, since it may be of any size.
import fs from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { failedTo, type RpartError } from '../errors.ts';
import type { Rejection } from '../formats/attendant.ts';
import { KB } from '../sizes.ts';

const PIECE = 16 * KB;

export class RejectsFile {
  readonly #path: string;
  readonly #fd: number;
  #held = '';

  /** Empties the file, so that an earlier run's records are never taken for this one's. */
  constructor(path: string) {
    this.#path = path;
    this.#fd = this.#writing(() => fs.openSync(path, 'w'));
  }

  #writing<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw failedTo(`write the rejects to ${this.#path}`, error);
    }
  }

  #write(text: string): void {
    this.#held += text;
    if (this.#held.length >= PIECE) this.flush();
  }

  add({ file, line }: RpartError, reason: string): Rejection {
    const decoder = new StringDecoder();
    const writeText = (text: string): void => this.#write(JSON.stringify(text).slice(1, -1));
    this.#write(JSON.stringify({ file, line, reason, text: '' }).slice(0, -2));
    return {
      write(text) {
        for (let at = 0; at < text.length; at += PIECE) writeText(decoder.write(text.subarray(at, at + PIECE)));
      },
      end: () => {
        writeText(decoder.end());
        this.#write('"}\n');
      },
    };
  }

  flush(): void {
    const text = this.#held;
    this.#held = '';
    if (text !== '') this.#writing(() => fs.writeFileSync(this.#fd, text));
  }

  close(): void {
    try {
      this.flush();
    } finally {
      fs.closeSync(this.#fd);
    }
  }
}
