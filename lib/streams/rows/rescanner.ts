// Rewrites lines of CSV in another syntax or with other columns. They go through the one scanner, as a file's rows do.

import { CompiledProgram } from '../../formats/scan/compiled-program.ts';
import type { ScanListener } from '../../formats/scan/driver.ts';
import { put } from '../../formats/scan/rewrite.ts';
import type { Step } from '../../formats/scan/row-program.ts';
import { Scanner } from '../../formats/scan/scanner.ts';
import { type Dialect, isSameList, isSameSyntax, isTyped } from '../../formats/schema.ts';
import type { Block, Blocks } from '../../kernel/blocks.ts';
import { OP_CLOSE, OP_EMIT, OP_OPEN, OP_VALUE } from '../../kernel/opcodes.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { KB, MB } from '../../sizes.ts';
import { asLines } from '../../tables/write/lines.ts';

/** The lines have passed whatever limit their input had. */
const ANY_RECORD = 1024 * MB;
/** A block is several of these, so that the threads can share it. */
const SCAN_BUFFER = 128 * KB;

export interface LineSyntax {
  dialect: Dialect;
  fields: readonly string[];
}

/** Lines that rpart wrote have nothing to report. */
function silentListener(): ScanListener {
  return {
    counts: { records: 0, blanks: 0, comments: 0, uneven: 0 },
    notice() {},
    uneven() {},
    reject(error) {
      throw error;
    },
  };
}

function isSame(a: LineSyntax, b: LineSyntax): boolean {
  return isSameSyntax(a.dialect, b.dialect) && isSameList(a.fields, b.fields);
}

export class Rescanner {
  readonly #workspace: Workspace;
  readonly #escapeFormulas: boolean;
  #scanner: Scanner | undefined;
  #last: { from: LineSyntax; to: LineSyntax; program: CompiledProgram } | undefined;

  constructor(workspace: Workspace, escapeFormulas = false) {
    this.#workspace = workspace;
    this.#escapeFormulas = escapeFormulas;
  }

  /** A row for each row, in order. Unless the block itself will do, they have no keys. */
  rewrite(block: Block, from: LineSyntax, to: LineSyntax): Blocks {
    return isSame(from, to) && !this.#escapeFormulas ? [block] : this.scan(asLines(this.#workspace.heap, [block]), from, to);
  }

  /** The same for text. A field that it lacks is empty, or in JSON left out. */
  scan(text: AsyncIterable<Buffer>, from: LineSyntax, to: LineSyntax): Blocks {
    this.#scanner ??= new Scanner(this.#workspace, silentListener(), ANY_RECORD, SCAN_BUFFER);
    return this.#scanner.scan(text, { name: 'a stream', line: 1 }, this.#programFor(from, to));
  }

  #programFor(from: LineSyntax, to: LineSyntax): CompiledProgram {
    if (this.#last && isSame(this.#last.from, from) && isSame(this.#last.to, to)) return this.#last.program;
    this.#last?.program.free();
    const cells = to.fields.map((field) => put(field, field));
    const steps: Step[] = [{ op: OP_VALUE }, { op: OP_OPEN }, ...cells, { op: OP_CLOSE }, { op: OP_EMIT }];
    const layout = { dialect: from.dialect, fields: [...from.fields], pathFields: [], keepBlank: true };
    // In rows for Parquet, the quotes tell text from other values.
    const isCanonical = !isTyped(to.dialect);
    const rules = { steps: () => steps, target: to.dialect, escapeFormulas: this.#escapeFormulas, isCanonical };
    const program = new CompiledProgram(this.#workspace.heap, rules, layout, { maxRecord: ANY_RECORD, nulls: [] });
    this.#last = { from, to: { ...to, fields: [...to.fields] }, program };
    return program;
  }
}
