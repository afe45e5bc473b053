// The file of bad records: a JSON line each. A record's text is written as it comes, since it may be of any size.
import { StringDecoder } from 'node:string_decoder';
import { failedTo, type RpartError } from '../../errors.ts';
import type { Rejection } from '../../formats/scan/driver.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { KB } from '../../sizes.ts';
import { type Channel, openToWrite, writeFully } from '../../system/channels.ts';

const PIECE = 16 * KB;

export class RejectsFile {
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
