// An open Parquet file: its bytes, and the errors that name it.
import fs from 'node:fs';
import { failedTo, RpartError } from '../../../errors.ts';

export class StoredFile {
  readonly name: string;
  readonly size: number;
  readonly #fd: number;

  /** The descriptor stays the caller's. */
  constructor(fd: number, name: string) {
    this.name = name;
    this.size = fs.fstatSync(fd).size;
    this.#fd = fd;
  }

  /** Fills `bytes`, and returns them. */
  read(bytes: Buffer, position: number): Buffer {
    try {
      for (let done = 0; done < bytes.length; ) {
        const size = fs.readSync(this.#fd, bytes, done, bytes.length - done, position + done);
        if (size === 0) throw this.damaged('it is cut off');
        done += size;
      }
      return bytes;
    } catch (error) {
      throw failedTo(`read ${this.name}`, error);
    }
  }

  damaged(why: string, cause?: unknown): RpartError {
    return new RpartError('BAD_INPUT', `${this.name} is a damaged Parquet file: ${why}`, { file: this.name, cause });
  }

  unsupported(feature: string): RpartError {
    return new RpartError('BAD_INPUT', `${this.name} uses ${feature}, which rpart does not read`, { file: this.name });
  }
}
