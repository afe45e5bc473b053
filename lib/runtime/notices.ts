// What a run tells its user short of an error.

import { printable, RpartError } from '../errors.ts';
import { handled } from './promises.ts';

/** Thousands of files may each have the same thing to say. */
const MAX_MESSAGES = 100;

export interface NoticeOptions {
  strict?: boolean;
  onNotice?(message: string): void;
  onHint?(message: string): void;
}

export class Notices {
  readonly isStrict: boolean;
  readonly #options: NoticeOptions;
  readonly #said = new Set<string>();

  constructor(options: NoticeOptions) {
    this.isStrict = Boolean(options.strict);
    this.#options = options;
  }

  /** Says that a result may be wrong. Under `strict` it throws instead. */
  notice(message: string): void {
    if (this.isStrict) throw new RpartError('STRICT', `${message} (an error because of --strict)`);
    if (!this.#isNew(message)) return;
    handled(this.#options.onNotice?.(this.#said.size > MAX_MESSAGES ? 'further notices are left out' : printable(message)));
  }

  /** Gives advice, which is never an error. */
  hint(message: string): void {
    if (this.#said.size < MAX_MESSAGES && this.#isNew(message)) handled(this.#options.onHint?.(printable(message)));
  }

  #isNew(message: string): boolean {
    if (this.#said.has(message) || this.#said.size > MAX_MESSAGES) return false;
    this.#said.add(message);
    return true;
  }
}
