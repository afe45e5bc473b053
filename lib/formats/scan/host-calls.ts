// Answers the calls that a scan on the main thread makes into JavaScript: for a cell that the kernel cannot read alone, a
// value that may need a notice, or an instruction of an expression.

import { quoted } from '../../errors.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { CompiledProgram } from './compiled-program.ts';
import { type CompiledExpressions, type ExpressionFault, ValueError } from './row-program.ts';

export interface HostListener {
  /** Gives a notice about the row that is being scanned. */
  notice(message: string): void;
  /** Called at the first key that normalising changed. */
  normalised(): void;
}

export class HostCalls {
  /** Why the last value was refused, if one has been since `attach`. */
  fault: ExpressionFault | undefined;
  readonly #heap: Heap;
  readonly #answer: Region;
  readonly #listener: HostListener;

  constructor(heap: Heap, listener: HostListener) {
    this.#heap = heap;
    this.#answer = new Region(heap);
    this.#listener = listener;
  }

  /** Takes the calls of the next scan. */
  attach(program: CompiledProgram): void {
    this.fault = undefined;
    this.#heap.host.normalise = (what, step, text, size) =>
      what === L.ASK_INSTRUCTION
        ? this.#runInstruction(program, step, text)
        : this.#normalise(program, what, step, this.#heap.text(text, size));
  }

  /** Returns the address of a size and the new text, or 0 to refuse the value. */
  #normalise(program: CompiledProgram, what: number, step: number, text: string): number {
    const { field = '', normalise } = program.stepAt(step);
    let answer: string;
    try {
      answer = normalise?.(what, text) ?? text;
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      this.fault = { reason: `${quoted(text)} in column ${quoted(field)} ${error.reason}`, column: field, value: text };
      return 0;
    }
    if (what === L.ASK_DOUBT) this.#doubtValue(program, step, text);
    if (what === L.ASK_KEY && answer !== text) this.#noteChangedKey(program, text, answer);
    const size = this.#answer.putText(answer, 4);
    this.#heap.set(this.#answer.at, 0, size);
    return this.#answer.at;
  }

  #noteChangedKey(program: CompiledProgram, text: string, key: string): void {
    if (program.hasOption(L.READ_NORMALISED_NOTED)) return;
    const change = text.trim() === key ? 'outer spaces' : 'Unicode composition';
    this.#listener.notice(
      `the key ${quoted(text)} is read as ${quoted(key)}, ignoring ${change}; --exact-keys keeps keys as written`,
    );
    this.#listener.normalised();
    program.addOption(L.READ_NORMALISED_NOTED);
  }

  /** A column gets one notice at most. After any text in it, it is no longer watched as a column of numbers. */
  #doubtValue(program: CompiledProgram, step: number, text: string): void {
    const doubt = program.stepAt(step).doubtAbout?.(text);
    if (doubt) this.#listener.notice(doubt);
    const settled = doubt ? L.FLAG_WATCH_TEXT | L.FLAG_WATCH_MARK : L.FLAG_WATCH_TEXT;
    this.#heap.set(step, L.STEP_FLAGS, this.#heap.get(step, L.STEP_FLAGS) & ~settled);
  }

  #runInstruction(program: CompiledProgram, instruction: number, frame: number): number {
    const expressions = program.expressions as CompiledExpressions;
    const answer = expressions.run(instruction, frame);
    if (answer === 0) this.fault = expressions.fault;
    return answer;
  }

  free(): void {
    this.#answer.free();
  }
}
