// An input file of the benchmark. It is written when it is first needed, and kept for later runs.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { finished } from 'node:stream/promises';

export abstract class Input {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  /** Writes the file's contents to `draft`. */
  protected abstract write(draft: string): Promise<void>;

  /** The tool to install before this input can be used, if there is one. */
  get missingTool(): string | undefined {
    return undefined;
  }

  get exists(): boolean {
    return fs.existsSync(this.path);
  }

  get bytes(): number {
    return fs.statSync(this.path).size;
  }

  /** Writes the file unless it is there. It gets its name only once it is whole. */
  async create(): Promise<void> {
    if (this.exists) return;
    console.error(`writing ${this.path}`);
    fs.mkdirSync(dirname(this.path), { recursive: true });
    const draft = `${this.path}.${process.pid}.draft`;
    try {
      await this.write(draft);
      fs.renameSync(draft, this.path);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  }

  /** Creates the file and reads it, so that the first contender finds it in the page cache too. */
  async prepare(): Promise<void> {
    await this.create();
    await finished(fs.createReadStream(this.path, { highWaterMark: 1 << 20 }).resume());
  }
}
