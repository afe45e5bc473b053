// What was meant by a column that does not exist, where it is another tool's way to say something of one that does.

const CALL = /^(\w+)\((.+)\)$/s;
const AGGREGATES: Record<string, string> = { sum: 'sum', avg: 'mean', mean: 'mean', min: 'min', max: 'max', median: 'median' };

/** As a column is written in an expression. */
function inExpression(name: string): string {
  return /^[a-z_][\w.]*$/i.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

function computedKey(name: string, expression: string): string {
  return `compute it first, as in --add '${name}=${expression.replaceAll("'", "'\\''")}' --by ${name}`;
}

function adviceForSuffix(column: string, suffix: string): string {
  if (/^date$/i.test(suffix))
    return `only an order takes a type; for a key by day, ${computedKey('day', `date(${inExpression(column)})`)}`;
  if (/^num$/i.test(suffix))
    return `only an order takes a type; for a key by number, ${computedKey('n', `num(${inExpression(column)})`)}`;
  return `only an order takes :${suffix}, so name the column alone`;
}

/** Advice for an unknown column, if it shows what was meant. `isKnown` tells the names that exist. */
export function guessAtColumn(name: string, isKnown: (name: string) => boolean): string | undefined {
  const [, ordered = '', direction] = /^(.*\S)\s+(asc|desc)(?:ending)?\s*$/is.exec(name) ?? [];
  if (direction && isKnown(ordered.replace(/:\w+$/, '')))
    return `in an order, write ${ordered.trim()}:${direction.toLowerCase()}`;
  if (name.startsWith('-') && isKnown(name.slice(1))) return `in an order, write ${name.slice(1)}:desc`;
  const [, typed = '', suffix] = /^(.+?):(text|num|natural|date|dmy|mdy|desc|asc)$/is.exec(name) ?? [];
  if (suffix && isKnown(typed)) return adviceForSuffix(typed, suffix);
  const [, called, argument = ''] = CALL.exec(name.trim()) ?? [];
  if (!called || !isKnown(argument)) return undefined;
  const word = called.toLowerCase();
  if (Object.hasOwn(AGGREGATES, word)) return `aggregate gives that with --${AGGREGATES[word]} ${argument}`;
  return computedKey(`${word}_key`, `${called}(${inExpression(argument)})`);
}
