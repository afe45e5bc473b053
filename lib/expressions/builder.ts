// Builds terms under the rules of types: what converts to what, and in which type two values compare.
import { quoted } from '../errors.ts';
import { ValueError } from '../formats/scan/row-program.ts';
import { COMPARE_CELLS, EQUAL, GREATER, LESS } from '../kernel/layout/expression.ts';
import { MB } from '../sizes.ts';
import { type CellReader, TO_TEXT } from './operations/conversions.ts';
import { apply, MAX_STEPS, type Operation, stepsOf } from './operations/operation.ts';
import { comparison, membership, ORDERINGS, type Ordering } from './operations/operators.ts';
import { badExpression } from './syntax/source.ts';
import { constant, NULL, type Place, type Sequence, share, type Term } from './terms.ts';
import { Decimal } from './values/decimal.ts';
import type { Scalar, TextValue, Type, Value } from './values/value.ts';

const NOUNS: Partial<Record<Type, string>> = { number: 'a number', boolean: 'a condition', date: 'a date', time: 'a time' };
/** A longer text is left to be made for each row, where it is subject to `--max-record`. */
const MAX_FOLDED = MB;

/** The type that can hold a value of any of these types. A cell takes the type of the others. */
function commonType(terms: readonly Term[]): Type {
  const types = new Set(terms.map(({ type }) => type));
  types.delete('null');
  if (types.size > 1) types.delete('cell');
  if (types.has('time')) types.delete('date');
  return types.size > 1 ? 'text' : ([...types][0] ?? 'null');
}

export class TermBuilder {
  readonly #reader: CellReader;
  readonly #cellOrdering: Ordering;
  /** The conversions of shared terms, so that a column is read as a number once however often it is used so. */
  readonly #converted = new Map<Term, Partial<Record<Type, Term>>>();

  constructor(reader: CellReader) {
    this.#reader = reader;
    this.#cellOrdering = { type: 'cell', opcode: COMPARE_CELLS, compare: (a: TextValue, b: TextValue) => reader.compare(a, b) };
  }

  /** Applies an operation to operands that already have its types. With constants only, it does so now. */
  #apply(operation: Operation, operands: Term[], place: Place): Term {
    const constants = operands.map((operand) => (operand.kind === 'constant' ? operand.value : undefined));
    const [first] = constants;
    if (!operation.takesNull && constants.includes(null)) return constant(operation.result, null);
    try {
      operation.checkConstants?.(...(constants as never[]));
      const isFolded = !constants.includes(undefined) && stepsOf(operation, constants as Value[]) <= MAX_STEPS;
      const value = isFolded ? apply(operation, constants as Value[]) : undefined;
      if (value !== undefined && !(typeof value === 'string' && value.length > MAX_FOLDED))
        return constant(operation.result, value);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      const subject = operands.length === 1 ? quoted(String(first)) : 'this';
      throw badExpression(place.source, place.at, `${subject} ${error.reason.replace(/; if it means .*/, '')}`);
    }
    return { kind: 'call', type: operation.result, operation, operands, place };
  }

  /** `places` has that of each operand, where it is not the call's own. */
  call(operation: Operation, operands: readonly Term[], place: Place, places: readonly Place[] = []): Term {
    const converted = operands.map((operand, index) =>
      this.convert(operand, operation.parameters[index] as Type, places[index] ?? place),
    );
    return this.#apply(operation, converted, place);
  }

  /** A term that serves as `type`. It keeps its own type where no work is needed, as with a cell that serves as text. */
  convert(term: Term, type: Type, place: Place): Term {
    const isText = term.type === 'cell' || term.type === 'text';
    const fits = isText ? type === 'text' || type === 'cell' : term.type === 'date' && type === 'time';
    if (fits || term.type === type || term.type === 'null') return term;
    if (term.kind !== 'shared') return this.#conversion(term, type, place);
    const known = this.#converted.get(term) ?? {};
    this.#converted.set(term, known);
    return (known[type] ??= share(this.#conversion(term, type, place)));
  }

  #conversion(term: Term, type: Type, place: Place): Term {
    const { toNumber, toTime, toBoolean } = this.#reader;
    if (type === 'text') return this.#apply(TO_TEXT[term.type] as Operation, [term], place);
    const reading = ({ number: toNumber, time: toTime, boolean: toBoolean } as Partial<Record<Type, Operation>>)[type];
    if (reading && (term.type === 'cell' || term.type === 'text')) return this.#apply(reading, [term], place);
    if (term.type === 'number' && type === 'time') return this.convert(this.convert(term, 'text', place), type, place);
    if (term.type === 'number' && type === 'boolean') {
      return this.compare(term, LESS | GREATER, constant('number', new Decimal(0n)), place);
    }
    throw badExpression(place.source, place.at, `this is ${NOUNS[term.type] ?? 'text'}, where ${NOUNS[type]} is needed`);
  }

  #orderingOf(a: Term, b: Term): Ordering {
    const types = [a.type, b.type];
    if (types.includes('time') || types.includes('date')) return ORDERINGS.time;
    if (types.includes('number')) return ORDERINGS.number;
    if (types.includes('boolean')) return ORDERINGS.boolean;
    return types.includes('text') ? ORDERINGS.text : this.#cellOrdering;
  }

  compare(a: Term, outcomes: number, b: Term, place: Place, secondPlace = place): Term {
    return this.call(comparison(this.#orderingOf(a, b), outcomes), [a, b], place, [place, secondPlace]);
  }

  /** `operand in (items)`. The constants of each type make one sorted list, and the other items are compared one by one. */
  isIn(operand: Term, items: readonly { term: Term; place: Place }[], place: Place): Term {
    const value = share(operand);
    const lists = new Map<Ordering, Scalar[]>();
    const others: Term[] = [];
    for (const item of items) {
      const ordering = this.#orderingOf(value, item.term);
      const term = this.convert(item.term, ordering.type, item.place);
      if (term.kind === 'constant' && term.value !== null) {
        if (!lists.has(ordering)) lists.set(ordering, []);
        lists.get(ordering)?.push(term.value as Scalar);
      } else {
        others.push(this.compare(value, EQUAL, item.term, place, item.place));
      }
    }
    const searches = [...lists].map(([ordering, list]) => {
      const sorted = list.sort(ordering.compare as (a: Scalar, b: Scalar) => number);
      return this.call(membership(ordering), [value, constant(ordering.type, sorted)], place);
    });
    return this.connect('or', [...searches, ...others]);
  }

  /** The operands must be conditions. */
  connect(kind: 'and' | 'or', operands: Term[]): Term {
    return operands.length === 1 ? (operands[0] as Term) : ({ kind, type: 'boolean', operands } satisfies Sequence);
  }

  /** Converts the alternatives of a `case` or `coalesce` to one type. A cell beside a date may have a clock, so that is a time. */
  unify(terms: readonly Term[], places: readonly Place[]): { type: Type; terms: Term[] } {
    const common = commonType(terms);
    const type = common === 'date' && terms.some((term) => term.type === 'cell') ? 'time' : common;
    return {
      type,
      terms: terms.map((term, index) => (type === 'null' ? NULL : this.convert(term, type, places[index] as Place))),
    };
  }
}
