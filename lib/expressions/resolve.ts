// Finds the columns that a table's expressions name, and gives the expressions their types.
import { RpartError } from '../errors.ts';
import { indexOfName } from '../keys/columns.ts';
import type { InferredColumn } from '../keys/steps.ts';
import { TermBuilder } from './builder.ts';
import { CellReader, NULL_IF_EMPTY, type ReadingRules } from './operations/conversions.ts';
import { functionNamed } from './operations/functions.ts';
import { loadPatterns } from './operations/patterns.ts';
import type { Assignment, Expression } from './syntax/parse.ts';
import { excerptOf } from './syntax/source.ts';
import type { ColumnNode } from './syntax/tree.ts';
import { share, type Term } from './terms.ts';
import { Translator } from './translate.ts';
import type { Type } from './values/value.ts';

export interface ParsedExpressions {
  add: readonly Assignment[];
  where: readonly Expression[];
}

/** The table that expressions are bound to, before it has their columns. */
export interface Scope extends ReadingRules {
  /** Throws `UNKNOWN_COLUMN` if there is none. */
  findField(name: string): Promise<string>;
  /** The field that this name means, or the name itself if it is a new one. */
  fieldToAssign(name: string): Promise<string>;
  /** How each of these fields spells its numbers. */
  inferNumbers(fields: string[]): Promise<InferredColumn[]>;
}

export interface ComputedOutput {
  field: string;
  term: Term;
  /** The same, printed. */
  text: Term;
}

/** A table's expressions, typed. A term's input number is an index into `inputs`. */
export interface ResolvedExpressions {
  reader: CellReader;
  inputs: InferredColumn[];
  /** Each computed field once, in order of first assignment, with its last value. */
  outputs: ComputedOutput[];
  filter: Term | undefined;
}

/** A word that was meant as text is the usual cause of an unknown column. */
function pointAt(error: unknown, expression: Expression, { at, isQuoted, name }: ColumnNode): unknown {
  if (!(error instanceof RpartError) || error.code !== 'UNKNOWN_COLUMN') return error;
  const mayBeText = isQuoted || /(?:[=<>]|like|\bin\s*\()\s*$/i.test(expression.text.slice(Math.max(at - 8, 0), at));
  const message = error.message + (mayBeText ? '; text goes in single quotes' : '');
  return new RpartError(error.code, message, { column: name, excerpt: excerptOf(expression, at) });
}

class Resolver {
  readonly reader: CellReader;
  readonly builder: TermBuilder;
  readonly inputs = new Map<string, Term>();
  /** For each computed field, its value and the term by which later expressions read it. */
  readonly outputs = new Map<string, ComputedOutput & { reading: Term }>();
  readonly #scope: Scope;

  constructor(scope: Scope) {
    this.#scope = scope;
    this.reader = new CellReader(scope);
    this.builder = new TermBuilder(this.reader);
  }

  #computedField(name: string): string | undefined {
    const fields = this.outputs.has(name) ? [name] : [...this.outputs.keys()];
    return fields[indexOfName(name, fields)];
  }

  async #column(name: string): Promise<Term> {
    const field = this.#computedField(name) ?? (await this.#scope.findField(name));
    const known = this.outputs.get(field)?.reading ?? this.inputs.get(field);
    if (known) return known;
    const input = share({ kind: 'input', type: 'cell', input: this.inputs.size });
    this.inputs.set(field, input);
    return input;
  }

  async translate(expression: Expression, type?: Type): Promise<Term> {
    if ([...expression.functions].some((name) => functionNamed(name)?.usesPatterns)) await loadPatterns();
    const columns = new Map<string, Term>();
    for (const reference of expression.references) {
      const column = this.#column(reference.name).catch((error) => Promise.reject(pointAt(error, expression, reference)));
      columns.set(reference.name, await column);
    }
    const translator = new Translator(this.builder, expression, columns);
    return type ? translator.termAs(expression.root, type) : translator.term(expression.root);
  }

  async assign({ name, expression }: Assignment, assignment: number): Promise<void> {
    const value = await this.translate(expression);
    const field = this.#computedField(name) ?? (await this.#scope.fieldToAssign(name));
    const place = { source: expression, at: expression.root.at };
    const term: Term = value.kind === 'constant' ? value : { kind: 'shared', type: value.type, term: value, assignment };
    const reading = term.type === 'text' ? share(this.builder.call(NULL_IF_EMPTY, [term], place)) : term;
    this.outputs.set(field, { field, term, reading, text: this.builder.convert(term, 'text', place) });
  }
}

export async function resolve({ add, where }: ParsedExpressions, scope: Scope): Promise<ResolvedExpressions> {
  const resolver = new Resolver(scope);
  for (const [index, assignment] of add.entries()) await resolver.assign(assignment, index);
  const conditions: Term[] = [];
  for (const expression of where) conditions.push(await resolver.translate(expression, 'boolean'));
  return {
    reader: resolver.reader,
    inputs: await scope.inferNumbers([...resolver.inputs.keys()]),
    outputs: [...resolver.outputs.values()],
    filter: conditions.length > 0 ? resolver.builder.connect('and', conditions) : undefined,
  };
}
