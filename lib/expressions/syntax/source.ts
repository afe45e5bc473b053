// The text of an expression, and the errors that point into it.
import { printable, RpartError } from '../../errors.ts';

export interface ExpressionText {
  readonly text: string;
  /** The option or function that was given the text, as messages name it. */
  readonly flag: string;
}

/** How many characters an excerpt shows on each side of the place. */
const CONTEXT = 50;
const ZERO_WIDTH = /\p{M}/gu;
const DOUBLE_WIDTH = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/g;

function shown(text: string): string {
  return printable(text.toWellFormed().replace(/[\t\r\n]/g, ' '));
}

/** The text around an offset, and under it a mark. */
export function excerptOf({ text }: ExpressionText, at: number): string {
  const before = (at > CONTEXT ? '...' : '') + shown(text.slice(Math.max(at - CONTEXT, 0), at));
  const after = shown(text.slice(at, at + CONTEXT)) + (text.length > at + CONTEXT ? '...' : '');
  const width = before.replace(ZERO_WIDTH, '').replace(DOUBLE_WIDTH, '  ').length;
  return `  ${before}${after}\n  ${' '.repeat(width)}^`;
}

export function badExpression(source: ExpressionText, at: number, reason: string): RpartError {
  return new RpartError('BAD_OPTION', `bad expression in ${source.flag}: ${reason}`, { excerpt: excerptOf(source, at) });
}
