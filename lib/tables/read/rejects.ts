// Bad records either stop the job, or go to a file as a JSON line each.
// A record's text is written as it comes, since it may be of any size.

import { StringDecoder } from 'node:string_decoder';
import { checkNotDatasetFile } from '../../dataset/side-files.ts';
import { counted, failedTo, RpartError, usage } from '../../errors.ts';
import type { Rejection } from '../../formats/scan/driver.ts';
import type { Counters } from '../../runtime/counters.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { KB } from '../../sizes.ts';
import { type Channel, openToWrite, writeFully } from '../../system/channels.ts';
import { isSameFile, namesSameFile, statOf } from '../../system/files.ts';
import { fileOfInput } from './inputs.ts';
import type { Input, ReadOptions } from './options.ts';

const PIECE = 16 * KB;

class RejectsFile {
  readonly #path: string;
  readonly #channel: Channel;
  #held = '';

  private constructor(path: string, channel: Channel) {
    this.#path = path;
    this.#channel = channel;
  }

  /** Empties the file, so that an earlier run's records are never taken for this one's. */
  static async open(workspace: Workspace, path: string): Promise<RejectsFile> {
    try {
      return new RejectsFile(path, await openToWrite(workspace, path));
    } catch (error) {
      throw failedTo(`write the rejects to ${path}`, error);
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
    try {
      writeFully(this.#channel.fd, text);
    } catch (error) {
      throw failedTo(`write the rejects to ${this.#path}`, error);
    }
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.#channel.close();
    }
  }
}

/** Decides what becomes of a bad record. */
export class Rejects {
  readonly #path: string | undefined;
  readonly #limit: number;
  readonly #counters: Counters;
  #file: RejectsFile | undefined;

  constructor({ rejects, maxRejects }: Pick<ReadOptions, 'rejects' | 'maxRejects'>, counters: Counters) {
    this.#path = rejects;
    this.#limit = maxRejects ?? Infinity;
    this.#counters = counters;
  }

  /** Whether bad records are set aside. */
  get isEnabled(): boolean {
    return this.#path !== undefined;
  }

  /** Opens the file, unless it is one of the inputs or the output. */
  async open(workspace: Workspace, inputs: readonly Input[], out: unknown): Promise<void> {
    const path = this.#path;
    if (path === undefined) return;
    const existing = statOf(path);
    const isInput = existing?.isFile() && inputs.some((input) => isSameFile(path, fileOfInput(input)));
    if (isInput || (typeof out === 'string' && namesSameFile(path, out)))
      throw usage(`--rejects would overwrite ${path}, which is an input or the output; name another file`);
    checkNotDatasetFile('--rejects', path, [...inputs, out]);
    const file = await RejectsFile.open(workspace, path);
    workspace.defer(() => file.close());
    // Nothing is published until the rejected rows are safe.
    this.#counters.beforeCommit = () => file.flush();
    this.#file = file;
  }

  /** Returns what takes the record's text, or throws if it may not be set aside. */
  add(error: RpartError, reason: string): Rejection {
    if (!this.#file) throw error;
    if (this.#counters.rowsRejected >= this.#limit) {
      const { code, file, line, column, value } = error;
      const message = `${reason}; --max-rejects allows ${counted(this.#limit, 'bad record')}`;
      throw new RpartError(code, message, { file, line, column, value });
    }
    this.#counters.rowsRejected++;
    return this.#file.add(error, reason);
  }
}
