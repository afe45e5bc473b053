// Parses EXPR and NAME=EXPR, and says what is wrong with either.
import { alternatives, counted, quoted, usage } from '../../errors.ts';
import { isOneEditApart } from '../../runtime/spelling.ts';
import { MB } from '../../sizes.ts';
import { FUNCTION_NAMES, operandCountOf } from '../operations/functions.ts';
import { parse } from './grammar.peggy';
import { badExpression, type ExpressionText } from './source.ts';
import type { CallNode, ColumnNode, Node } from './tree.ts';

export interface Expression extends ExpressionText {
  readonly root: Node;
  /** The names of the columns that it reads, as written, each once. */
  readonly columns: readonly string[];
  /** Where each column is first named. */
  readonly references: readonly ColumnNode[];
  readonly functions: ReadonlySet<string>;
}

export interface Assignment {
  readonly name: string;
  readonly expression: Expression;
}

/** What the generated parser throws. */
interface ParseFailure {
  expected: { description?: string; type: string }[];
  location: { start: { offset: number } };
}

const MAX_DEPTH = 256;
const MAX_SIZE = MB;

/** How other languages spell what this one spells differently, by the text at which parsing stops. */
const HINTS: [RegExp, string][] = [
  [/^&/, 'write "and"'],
  [/^!(?!=)/, 'write "not"'],
  [/^\|/, 'write "or"; "||" joins texts'],
  [/^[`[]/, 'a name goes in double quotes'],
  [/^[\u2018\u2019\u201c\u201d]/, 'quotes must be straight ones'],
  [/^(?:~|!~)/, 'use regexp_matches(text, pattern)'],
  [/^::/, 'there are no casts; num(x) and date(x) read a number and a date'],
  [/^(?:[<>]|!?=)/, 'two comparisons are joined with "and"'],
  [/^(?:and|or|in|is|between|i?like|case|when|then|else)$/i, 'a column with this name goes in double quotes'],
  [/^[\p{L}\d_]/u, 'a name with spaces goes in double quotes, and text in single quotes'],
];

function reasonFor({ expected, location }: ParseFailure, text: string): string {
  const names = new Set(expected.map(({ description, type }) => (type === 'end' ? 'the end' : (description as string))));
  // "not" may start a value or an operator, so it adds nothing to either.
  const wanted = alternatives([...names].filter((name) => name !== '"not"' && name !== 'space'));
  const [found] = /^(?:[\p{L}\d_]+|[<>=!:&|~]+|.)/su.exec(text.slice(location.start.offset)) ?? [];
  if (found === undefined) return `it ends where ${wanted} should come`;
  const isValueDue = names.has('a value') && /^[<>=]/.test(found);
  const hint = isValueDue ? undefined : HINTS.find(([pattern]) => pattern.test(found))?.[1];
  return `expected ${wanted}, but found ${quoted(found)}${hint ? `; ${hint}` : ''}`;
}

function unknownFunction(name: string): string {
  const meant = FUNCTION_NAMES.find((known) => isOneEditApart(name, known));
  const advice = meant ? `did you mean ${meant}?` : `the functions are ${FUNCTION_NAMES.join(', ')}`;
  return `unknown function ${quoted(name)}; ${advice}`;
}

function wrongCount({ name, operands }: CallNode): string | undefined {
  const { least, most } = operandCountOf(name);
  if (operands.length >= least && operands.length <= most) return undefined;
  let wanted = counted(most, 'argument');
  if (most === Infinity) wanted = `at least ${counted(least, 'argument')}`;
  else if (least < most) wanted = `${least} ${most === least + 1 ? 'or' : 'to'} ${wanted}`;
  return `${name} takes ${wanted}, not ${operands.length}`;
}

function checkText(text: unknown, flag: string): void {
  if (typeof text !== 'string') throw usage(`${flag} takes an expression as text`);
  if (Buffer.byteLength(text) > MAX_SIZE) throw usage(`the expression in ${flag} is larger than 1 MB`);
}

/** Parses the text from `start` on. What comes before is blanked, so that offsets count from the start of the whole. */
function parseFrom(source: ExpressionText, start: number): Expression {
  const references = new Map<string, ColumnNode>();
  const functions = new Set<string>();
  const refuse = (at: number, reason: string): never => {
    throw badExpression(source, at, reason);
  };
  const hooks = {
    maxDepth: MAX_DEPTH,
    refuse,
    noteColumn(node: ColumnNode): Node {
      if (!references.has(node.name)) references.set(node.name, node);
      return node;
    },
    noteFunction(name: string, at: number): string {
      functions.add(name);
      return FUNCTION_NAMES.includes(name) ? name : refuse(at, unknownFunction(name));
    },
    noteCall(node: CallNode): Node {
      const reason = wrongCount(node);
      return reason ? refuse(node.at, reason) : node;
    },
  };
  try {
    const root = parse(' '.repeat(start) + source.text.slice(start), hooks) as Node;
    return { ...source, root, columns: [...references.keys()], references: [...references.values()], functions };
  } catch (error) {
    if (!(error instanceof Error && 'expected' in error)) throw error;
    const failure = error as unknown as ParseFailure;
    return refuse(failure.location.start.offset, reasonFor(failure, source.text));
  }
}

export function parseExpression(text: string, flag: string): Expression {
  checkText(text, flag);
  return parseFrom({ text: text.toWellFormed(), flag }, 0);
}

/** The name is all before the first `=`, or else is in double quotes. */
export function parseAssignment(text: string, flag: string): Assignment {
  checkText(text, flag);
  const source = { text: text.toWellFormed(), flag };
  const [head, inQuotes, bare] = /^(?:\s*"((?:[^"]+(?="))?(?:""[^"]*)*)"\s*|([^=]*))=/.exec(source.text) ?? [];
  const name = inQuotes?.replaceAll('""', '"') ?? bare?.trim();
  // In `a>=1` or `f(a)=1`, the sign belongs to a comparison whose name was left out.
  if (head === undefined || !name || /[<>!]$|'|^\w+\(|^case\s+when\s/i.test(bare?.trim() ?? '')) {
    throw badExpression(source, 0, 'it must start with the name of the column, as in total=price*qty');
  }
  return { name, expression: parseFrom(source, head.length) };
}
