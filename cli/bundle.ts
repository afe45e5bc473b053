// The command as the build leaves it: `main.ts` and all that it imports as one function, and that function's bytecode.
import fs from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

export const BUNDLE = 'command.cjs';
/** The bundle's text is a function with these parameters. */
export const PARAMETERS = 'require';

export class Bundle {
  readonly #path: string;
  readonly #bytecode: string;
  readonly #script: Script;

  /** Jobs with expressions have bytecode of their own, so that the others need not load it. */
  constructor(folder: string, args: readonly string[]) {
    const kind = args.some((arg) => /^--(left-|right-)?(where|add)\b/.test(arg)) ? 'expressions' : 'plain';
    this.#path = join(folder, BUNDLE);
    this.#bytecode = join(folder, `command-${kind}-${process.version}-${process.platform}-${process.arch}.bytecode`);
    const cachedData = fs.existsSync(this.#bytecode) ? fs.readFileSync(this.#bytecode) : undefined;
    // The build leaves only ASCII, which needs no decoding.
    this.#script = new Script(fs.readFileSync(this.#path, 'latin1'), { filename: this.#path, cachedData });
  }

  run(require: (name: string) => unknown): void {
    this.#script.runInThisContext()(require);
  }

  /** Saves the bytecode of every function that has run. */
  save(): void {
    fs.writeFileSync(this.#bytecode, this.#script.createCachedData());
  }
}
