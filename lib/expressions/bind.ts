// A table's `--add` and `--where`, bound to its fields.
import type { CompiledExpressions, ExpressionContext, RowExpressions } from '../formats/scan/row-program.ts';
import type { Heap } from '../kernel/heap.ts';
import { allowedValues } from './allowed-values.ts';
import { KernelExpressions } from './kernel/compiled.ts';
import { type Facts, Pruner } from './pruning.ts';
import { type ComputedOutput, type ParsedExpressions, type ResolvedExpressions, resolve, type Scope } from './resolve.ts';
import { inputsOf, type Term, termsOf, unshared } from './terms.ts';
import type { Type } from './values/value.ts';

export interface ComputedColumn {
  field: string;
  /** A cell is passed on from some input column, and is whatever it was there. */
  kind: Exclude<Type, 'null'>;
  /** A computed number has a decimal comma, except in JSON, if a column that it is computed from has. */
  decimal: '.' | ',';
  /** The input field of which it is a plain copy. */
  source?: string;
}

export class BoundExpressions implements RowExpressions {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** One for each output. */
  readonly columns: readonly ComputedColumn[];
  readonly hasFilter: boolean;
  /** The input fields that the filter reads. */
  readonly filterInputs: readonly string[];
  readonly #resolved: ResolvedExpressions;
  readonly #pruner: Pruner;

  constructor(resolved: ResolvedExpressions) {
    const { inputs, outputs, filter } = resolved;
    this.#resolved = resolved;
    this.#pruner = new Pruner(resolved);
    this.inputs = inputs.map(({ column }) => column);
    this.outputs = outputs.map(({ field }) => field);
    this.columns = outputs.map((output) => this.#describe(output));
    this.hasFilter = filter !== undefined;
    this.filterInputs = filter ? inputsOf(filter).map((input) => this.inputs[input] as string) : [];
  }

  #describe({ field, term }: ComputedOutput): ComputedColumn {
    const { inputs, reader } = this.#resolved;
    const value = unshared(term);
    const numbers = [...termsOf(term)].filter((part) => part.kind === 'call' && part.operation === reader.toNumber);
    const sources = term.type === 'cell' ? inputsOf(term) : numbers.flatMap(inputsOf);
    const hasComma = reader.textColumn.decimal === ',' || sources.some((input) => inputs[input]?.decimal === ',');
    return {
      field,
      kind: term.type === 'null' ? 'text' : term.type,
      decimal: hasComma ? ',' : '.',
      source: value.kind === 'input' ? this.inputs[value.input] : undefined,
    };
  }

  compile(heap: Heap, context: ExpressionContext): CompiledExpressions {
    const commas = this.columns.map(({ decimal }) => decimal === ',' && !context.writesJson);
    return new KernelExpressions(heap, this.#resolved, context, commas);
  }

  /** False only if no row of which the facts hold can pass the filter. */
  mayMatch(facts: Facts): boolean {
    const { filter } = this.#resolved;
    return !filter || this.#pruner.truthsOf(filter, facts).has(true);
  }

  /** True only if every row of which the facts hold passes the filter. */
  mustMatch(facts: Facts): boolean {
    const { filter } = this.#resolved;
    return !filter || [...this.#pruner.truthsOf(filter, facts)].every((truth) => truth === true);
  }

  /** The texts that an input field can have in a row that passes, with an empty one for null, or undefined if there is no such list. */
  allowedValues(field: string): readonly string[] | undefined {
    const { filter, reader } = this.#resolved;
    const isField = (term: Term): boolean => term.kind === 'input' && this.inputs[term.input] === field;
    const column = filter && [...termsOf(filter)].find(isField);
    return column && allowedValues(filter, column, reader.nulls);
  }
}

/** Throws `UNKNOWN_COLUMN` or `BAD_OPTION`, with an excerpt, for an expression that does not fit the table. */
export async function bindExpressions(expressions: ParsedExpressions, scope: Scope): Promise<BoundExpressions> {
  return new BoundExpressions(await resolve(expressions, scope));
}
