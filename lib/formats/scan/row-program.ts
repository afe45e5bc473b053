// Row programs: what the scanner makes of each row, said in terms of fields. `compiled-program.ts` compiles one for a layout.

import type { Heap } from '../../kernel/heap.ts';
import type { JsonForm } from '../parquet/types.ts';
import type { Dialect } from '../schema.ts';

/** One of the kernel's `OP_` steps. */
export interface Step {
  op: number;
  field?: string;
  /** The field is the name of a JSON member at the top level. Otherwise a name with dots may also be a path. */
  isTopLevel?: boolean;
  flags?: number;
  argument?: number | string;
  /** Rewrites a cell when the kernel asks with one of the `ASK_` requests. Throws a `ValueError` for bad data. */
  normalise?(what: number, text: string): string;
  /** The notice, if any, for a value that the kernel reports with `ASK_DOUBT`. */
  doubtAbout?(text: string): string | undefined;
}

/** Says why a value is bad data. It is thrown for each bad row, so it has no stack trace to build. */
export class ValueError {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** A table's computed columns and its filter. A row that fails the filter is read, and emits nothing. */
export interface RowExpressions {
  /** The fields of the input that the expressions read. */
  readonly inputs: readonly string[];
  /** The computed fields, each once. Field i is cell `FIRST_COMPUTED - i`. */
  readonly outputs: readonly string[];
  /** Whether any row can be dropped. */
  readonly hasFilter: boolean;
  compile(heap: Heap, context: ExpressionContext): CompiledExpressions;
}

/** What one row program tells the expressions that it carries. */
export interface ExpressionContext {
  /** The cell of one of the inputs, and the cell to fall back on. */
  cellsOf(field: string): [number, number];
  /** Also true of Parquet. Neither has decimal commas. */
  writesJson: boolean;
  unfiltered: boolean;
}

/** Why a row is bad data. */
export interface ExpressionFault {
  reason: string;
  column?: string;
  value?: string;
}

/** Expressions in the heap, for one row program. */
export interface CompiledExpressions {
  readonly address: number;
  /** The least room that a scan must have for their values. */
  readonly frameBytes: number;
  /** Set when `run` refuses. */
  readonly fault: ExpressionFault | undefined;
  /** Runs an instruction that the kernel leaves to the host. Returns the address of its value, or 0 to refuse the row. */
  run(instruction: number, frame: number): number;
  /** A step's flags. A computed number has a known decimal mark, whatever a sample suggested, and is never a `--null` word. */
  flagsFor(step: { field?: string; flags?: number }): number;
  free(): void;
}

/** What the scanner looks out for in text that people and other programs wrote. */
export interface RowChecks {
  /** The cells of the header, if a row that repeats them is to be skipped. */
  header?: string[];
  /** Whether a row gets a notice if it has several lines, each as wide as the header. */
  strayQuotes: boolean;
}

/** How the rows of one input are laid out. */
export interface Layout {
  dialect: Dialect;
  /** The field of each cell of a row. JSON has none. */
  fields: string[];
  /** The fields whose values come from a file's path. */
  pathFields: string[];
  /** Whether the rows themselves are known to lack the path's fields. */
  keysDropped?: boolean;
  comment?: string;
  keepBlank: boolean;
  /** For rows that were decoded from typed columns: what each cell is to JSON, and then each value from the path. */
  cellForms?: JsonForm[];
  /** Absent for text that rpart itself made, which is trusted. */
  checks?: RowChecks;
  /** The table's computed columns and filter, which come before the steps of every program. */
  expressions?: RowExpressions;
  /** JSON members to look out for even if no step reads them, so that `hasSeen` can answer for them. */
  watchedFields?: ReadonlySet<string>;
}

export interface RowProgram {
  steps(layout: Layout): Step[];
  /** The dialect of the rows that the steps write. */
  target?: Dialect;
  escapeFormulas?: boolean;
  /** Cells are quoted only where they must be, however the input has them. */
  isCanonical?: boolean;
  /** Whether a typed target gets every string in quotes. By default, those of JSON input do. */
  quotesStrings?: boolean;
  /** A row with extra cells is bad data even under `--ragged`. */
  refusesLongRows?: boolean;
  /** Stands in for the job's `--null` words. */
  nulls?: readonly string[];
  /** Takes the rows that the layout's filter would drop too, as a sample should. */
  unfiltered?: boolean;
}

export interface ProgramSettings {
  maxRecord: number;
  nulls: readonly string[];
}
