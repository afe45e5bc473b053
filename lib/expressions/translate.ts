// Turns a syntax tree into a typed term.
import { ValueError } from '../formats/scan/row-program.ts';
import { EQUAL, GREATER, LESS } from '../kernel/layout/expression.ts';
import type { TermBuilder } from './builder.ts';
import { FUNCTIONS, functionNamed } from './operations/functions.ts';
import { LIKE, searchFor } from './operations/like.ts';
import type { Operation } from './operations/operation.ts';
import { ADD_DAYS, BINARY_OPERATORS, COMPARISON_SIGNS, DAYS_BETWEEN, IS_NULL, NEGATE, NOT } from './operations/operators.ts';
import { IN_ZONE } from './operations/zones.ts';
import type { Expression } from './syntax/parse.ts';
import { badExpression } from './syntax/source.ts';
import type { CallNode, CaseNode, LikeNode, Node } from './syntax/tree.ts';
import { constant, NULL, type Place, share, type Term } from './terms.ts';
import { parseDecimal } from './values/decimal.ts';
import type { Type } from './values/value.ts';

export class Translator {
  readonly #builder: TermBuilder;
  readonly #expression: Expression;
  readonly #columns: ReadonlyMap<string, Term>;

  /** `columns` has the term of each name that the expression reads. */
  constructor(builder: TermBuilder, expression: Expression, columns: ReadonlyMap<string, Term>) {
    this.#builder = builder;
    this.#expression = expression;
    this.#columns = columns;
  }

  #place({ at }: Node): Place {
    return { source: this.#expression, at };
  }

  termAs(node: Node, type: Type): Term {
    return this.#builder.convert(this.term(node), type, this.#place(node));
  }

  term(node: Node): Term {
    const builder = this.#builder;
    const place = this.#place(node);
    switch (node.kind) {
      case 'column':
        return this.#columns.get(node.name) as Term;
      case 'text':
        return constant('text', node.value);
      case 'number':
        return this.#number(node.text, place);
      case 'truth':
        return node.value === null ? NULL : constant('boolean', node.value);
      case 'timestamp':
        return this.termAs(node.operand, 'time');
      case 'date':
        return builder.call(FUNCTIONS.date, [this.termAs(node.operand, 'time')], place);
      case 'not':
        return builder.call(NOT, [this.termAs(node.operand, 'boolean')], place);
      case 'signed':
        return builder.call(node.sign === '-' ? NEGATE : FUNCTIONS.num, [this.termAs(node.operand, 'number')], place);
      case 'chain': {
        let term = this.term(node.first);
        for (const { operator, operand } of node.links)
          term = this.#binary(term, operator, this.term(operand), place, this.#place(operand));
        return term;
      }
      case 'and':
      case 'or':
        return builder.connect(
          node.kind,
          node.operands.map((operand) => this.termAs(operand, 'boolean')),
        );
      case 'is':
        return node.value === null ? this.#isNull(node.operand) : this.#isTruth(node.operand, node.value);
      case 'in': {
        const items = node.list.map((item) => ({ term: this.term(item), place: this.#place(item) }));
        return builder.isIn(this.term(node.operand), items, place);
      }
      case 'between': {
        const value = share(this.term(node.operand));
        const bound = (outcomes: number, end: Node): Term =>
          builder.compare(value, outcomes, this.term(end), place, this.#place(end));
        return builder.connect('and', [bound(GREATER | EQUAL, node.low), bound(LESS | EQUAL, node.high)]);
      }
      case 'like':
        return this.#like(node);
      case 'case':
        return this.#case(node);
      case 'call':
        return this.#call(node);
    }
  }

  #number(text: string, { source, at }: Place): Term {
    try {
      return constant('number', parseDecimal(text));
    } catch (error) {
      throw error instanceof ValueError ? badExpression(source, at, `this number ${error.reason}`) : error;
    }
  }

  #binary(left: Term, operator: string, right: Term, place: Place, rightPlace: Place): Term {
    const builder = this.#builder;
    const outcomes = COMPARISON_SIGNS[operator];
    if (outcomes !== undefined) return builder.compare(left, outcomes, right, place, rightPlace);
    const places = [place, rightPlace];
    if (operator === '-' && left.type === 'date') {
      if (right.type === 'date') return builder.call(DAYS_BETWEEN, [left, right], place);
      return builder.call(ADD_DAYS, [left, builder.call(NEGATE, [right], rightPlace)], place);
    }
    if (operator === '+' && left.type === 'date') return builder.call(ADD_DAYS, [left, right], place, places);
    if (operator === '+' && right.type === 'date') return builder.call(ADD_DAYS, [right, left], place);
    return builder.call(BINARY_OPERATORS[operator] as Operation, [left, right], place, places);
  }

  /** It takes an operand of any type as it is. */
  #isNull(node: Node): Term {
    const operand = this.term(node);
    if (operand.kind === 'constant') return constant('boolean', operand.value === null);
    return { kind: 'call', type: 'boolean', operation: IS_NULL, operands: [operand], place: this.#place(node) };
  }

  #isTruth(node: Node, truth: boolean): Term {
    const operand = this.termAs(node, 'boolean');
    const test = truth ? operand : this.#builder.call(NOT, [operand], this.#place(node));
    return { kind: 'coalesce', type: 'boolean', operands: [test, constant('boolean', false)] };
  }

  #like(node: LikeNode): Term {
    const builder = this.#builder;
    const place = this.#place(node.pattern);
    const operandOf = (operand: Node): Term => {
      const text = this.termAs(operand, 'text');
      return node.ignoresCase ? builder.call(FUNCTIONS.lower, [text], place) : text;
    };
    const [text, pattern] = [operandOf(node.operand), operandOf(node.pattern)];
    if (node.escape) return builder.call(LIKE, [text, pattern, operandOf(node.escape)], place);
    const search = pattern.kind === 'constant' && typeof pattern.value === 'string' ? searchFor(pattern.value) : undefined;
    if (search) return builder.call(search.operation, [text, constant('text', search.part)], place);
    return builder.call(LIKE, [text, pattern, constant('text', '')], place);
  }

  #unify(nodes: readonly Node[]): { type: Type; terms: Term[] } {
    return this.#builder.unify(
      nodes.map((node) => this.term(node)),
      nodes.map((node) => this.#place(node)),
    );
  }

  #case(node: CaseNode): Term {
    const value = node.operand && share(this.term(node.operand));
    const tests = node.branches.map(({ test }) =>
      value
        ? this.#builder.compare(value, EQUAL, this.term(test), this.#place(node), this.#place(test))
        : this.termAs(test, 'boolean'),
    );
    const { type, terms } = this.#unify([
      ...node.branches.map(({ result }) => result),
      ...(node.otherwise ? [node.otherwise] : []),
    ]);
    const branches = tests.map((test, index) => ({ test, result: terms[index] as Term }));
    return { kind: 'case', type, branches, otherwise: terms[tests.length] ?? NULL };
  }

  #call(node: CallNode): Term {
    const entry = functionNamed(node.name);
    if (!entry) {
      const { type, terms } = this.#unify(node.operands);
      return { kind: 'coalesce', type, operands: terms };
    }
    const { parameters, defaults = [], zoneOf } = entry;
    const operands = parameters.map((type, index) => {
      const given = node.operands[index];
      return given ? this.termAs(given, type) : constant(type, defaults.at(index - parameters.length) ?? null);
    });
    const zone = node.operands[parameters.length];
    const inZone = (time: Term): Term => (zone ? this.#builder.call(IN_ZONE, [time, this.term(zone)], this.#place(zone)) : time);
    if (zoneOf === 'operand') operands[0] = inZone(operands[0] as Term);
    const result = this.#builder.call(entry, operands, this.#place(node));
    return zoneOf === 'result' ? inZone(result) : result;
  }
}
