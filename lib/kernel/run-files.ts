// Reads and writes the files of a run, in whichever thread. `layout/spill.ts` describes the handle.
//
// A file is opened for each call and closed again, so any number of runs can be in use under a low limit on open files.
// A run is cut into segments so that its last reader can remove them as it goes. What is written meanwhile then takes
// over their disk space and their pages of the system's cache.
import fs from 'node:fs';
import * as L from './layout/index.ts';

/** Only this user may read a spill file. */
export const SPILL_MODE = 0o600;

export function segmentPath(path: string, index: number): string {
  return index === 0 ? path : `${path}.${index}`;
}

class Handle {
  readonly bytes: Buffer;
  readonly #address: number;

  constructor(memory: WebAssembly.Memory, address: number) {
    this.bytes = Buffer.from(memory.buffer);
    this.#address = address;
  }

  get(field: number): number {
    return this.bytes.readInt32LE(this.#address + field);
  }

  getFloat(field: number): number {
    return this.bytes.readDoubleLE(this.#address + field);
  }

  setFloat(field: number, value: number): void {
    this.bytes.writeDoubleLE(value, this.#address + field);
  }

  pathOf(segment: number): string {
    const at = this.get(L.RUN_PATH);
    return segmentPath(this.bytes.toString('utf8', at, at + this.get(L.RUN_PATH_SIZE)), segment);
  }

  /** Moves `size` bytes between an address and a position in the run. `move` returns how many it has moved. */
  transfer(flags: number, move: typeof fs.readSync, at: number, size: number, position: number): void {
    const segment = this.getFloat(L.RUN_SEGMENT);
    for (let done = 0; done < size; ) {
      const offset = (position + done) % segment;
      const fd = fs.openSync(this.pathOf(Math.floor((position + done) / segment)), flags, SPILL_MODE);
      let moved: number;
      try {
        moved = move(fd, this.bytes, at + done, Math.min(size - done, segment - offset), offset);
      } finally {
        fs.closeSync(fd);
      }
      if (moved === 0) throw Object.assign(new Error('cut short'), { errno: L.RUN_CUT_SHORT });
      done += moved;
    }
  }

  /** Makes calls on the files unless one has failed before, and says whether all is still well. */
  attempt(calls: () => void): boolean {
    try {
      if (this.get(L.RUN_ERRNO) === 0) calls();
    } catch (error) {
      this.bytes.writeInt32LE((error as NodeJS.ErrnoException).errno || -1, this.#address + L.RUN_ERRNO);
    }
    return this.get(L.RUN_ERRNO) === 0;
  }
}

/** @internal */
export function appendToRun(memory: WebAssembly.Memory, address: number, at: number, size: number): boolean {
  const run = new Handle(memory, address);
  return run.attempt(() => {
    const position = run.getFloat(L.RUN_SIZE);
    run.transfer(fs.constants.O_WRONLY | fs.constants.O_CREAT, fs.writeSync as typeof fs.readSync, at, size, position);
    run.setFloat(L.RUN_SIZE, position + size);
  });
}

/** @internal */
export function loadFromRun(memory: WebAssembly.Memory, address: number, size: number): boolean {
  const run = new Handle(memory, address);
  return run.attempt(() => {
    const [position, mark] = [run.getFloat(L.RUN_POSITION), run.getFloat(L.RUN_MARK)];
    run.transfer(fs.constants.O_RDONLY, fs.readSync, run.get(L.RUN_BUFFER), size, position);
    if (run.get(L.RUN_CONSUMES) === 0) return;
    const spent = Math.floor((mark < 0 ? position : mark) / run.getFloat(L.RUN_SEGMENT));
    for (let segment = run.getFloat(L.RUN_REMOVED); segment < spent; segment++) {
      fs.unlinkSync(run.pathOf(segment));
      run.setFloat(L.RUN_REMOVED, segment + 1);
    }
  });
}
