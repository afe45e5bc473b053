// Expressions with a few random edits, which are mostly no longer expressions.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { filter, RpartError } from 'rpart';
import { expressionOf, rowsOf, TYPES } from '../expressions/generate.js';
import { checkDoorsAgree } from '../expressions/support.js';

// biome-ignore format: a line for each kind
const TOKENS = [
  '', ' ', '\n', '\0', '\ud83d', '😀', '(', ')', ',', "'", '"', '.', '/*', '*/', '\\', '%', '_', '-', '*', '/', '||', '=', '<',
  ' and ', ' not ', ' in ', ' is ', ' null ', ' like ', ' between ', ' case ', ' when ', ' then ', ' end ',
  '0', '9999999999999999999', 'e999', ' s ', ' x ', ' d ', ' b ', 'date(', 'round(', '__proto__(',
];

const edits = fc.array(fc.record({ at: fc.nat(), removed: fc.nat(6), added: fc.constantFrom(...TOKENS) }), { maxLength: 3 });

function edit(text, { at, removed, added }) {
  const start = at % (text.length + 1);
  return text.slice(0, start) + added + text.slice(start + removed);
}

export const editedExpressions = fc
  .tuple(fc.noBias(fc.nat()), fc.constantFrom(...TYPES), fc.integer({ min: 1, max: 3 }), edits)
  .map(([seed, type, depth, changes]) => ({ seed, text: changes.reduce(edit, expressionOf(seed, type, 'any', depth)) }));

/** A text is refused with a mark under some place, or else means the same in a scan and on objects. */
export async function checkExpression({ seed, text }) {
  try {
    filter(text).destroy();
  } catch (error) {
    assert.ok(error instanceof RpartError && error.code === 'BAD_OPTION', error);
    return assert.match(error.excerpt, /^ {2}.*\n +\^$/s);
  }
  // The line break ends any comment.
  await checkDoorsAgree(`${text}\n`, rowsOf(seed, 10, false)).catch((error) => assert.equal(error.code, 'UNKNOWN_COLUMN', error));
}
