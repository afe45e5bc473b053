// Splits the text of a JSON object without parsing its values, so that they keep every digit and their order.

/** Strings and punctuation. Numbers and words lie between them. */
const STRUCTURE = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}:,]/g;

/** The name and the text of each member of a valid object. */
export function splitMembers(text: string): [name: string, value: string][] {
  const members: [string, string][] = [];
  let [depth, name, valueStart] = [0, '', -1];
  for (const { 0: token, index } of text.matchAll(STRUCTURE)) {
    if (depth === 1 && valueStart < 0) {
      if (token === ':') valueStart = index + 1;
      else name = token;
    } else if (depth === 1 && (token === ',' || token === '}')) {
      members.push([(JSON.parse(name) as string).toWellFormed(), text.slice(valueStart, index).trim()]);
      valueStart = -1;
    } else if (token === '{' || token === '[') {
      depth++;
    } else if (token === '}' || token === ']') {
      depth--;
    }
  }
  return members;
}
