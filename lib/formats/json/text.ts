// Work on the text of valid JSON that must keep every digit.

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}:,]|[^\s"[\]{}:,]+/g;

/** Where the brackets that open the text are all closed, or -1. The text need not be valid. */
export function firstValueEnd(text: string): number {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"?|[[\]{}]/g)) {
    if (token === '{' || token === '[') depth++;
    else if ((token === '}' || token === ']') && --depth === 0) return index + 1;
  }
  return -1;
}

/** The same value with no spaces and one spelling for each string. With `sorted`, members go in order of name. */
export function canonicalJson(text: string, sorted: boolean): string {
  const tokens = text.match(TOKEN) ?? [];
  let at = 0;
  const value = (): string => {
    const token = tokens[at++] as string;
    if (token !== '{' && token !== '[') return token.includes('\\') ? JSON.stringify(JSON.parse(token)) : token;
    const close = token === '{' ? '}' : ']';
    const items: string[] = [];
    while (tokens[at] !== close) {
      if (tokens[at] === ',') at++;
      items.push(token === '{' ? `${value()}${tokens[at++]}${value()}` : value());
    }
    at++;
    return `${token}${(sorted && token === '{' ? items.sort() : items).join(',')}${close}`;
  };
  return value();
}

const NOT_FINITE = /^(NaN|-?Infinity)$/;

function isUnsafeInteger(token: string): boolean {
  return /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token));
}

/** Swaps each token that JSON.parse would refuse or round for an object with a name that the text does not have. */
function parseWithTags(text: string): unknown {
  let tag = '\0number';
  while (text.includes(tag.slice(1))) tag += '!';
  const tagged = text.replace(TOKEN, (token) =>
    isUnsafeInteger(token) || NOT_FINITE.test(token) ? `{${JSON.stringify(tag)}:"${token}"}` : token,
  );
  return JSON.parse(tagged, (_, value) => {
    const token: unknown = value?.[tag];
    if (typeof token !== 'string') return value;
    return NOT_FINITE.test(token) ? Number(token) : BigInt(token);
  });
}

/** Like JSON.parse, but an integer that a number cannot hold becomes a bigint, and `NaN` and `Infinity` are numbers. */
export function parseExactly(text: string): unknown {
  return /[:,[]\s*-?(?:\d{16}|NaN|Infinity)/.test(text) ? parseWithTags(text) : JSON.parse(text);
}

export function isJsonText(text: string): boolean {
  try {
    parseExactly(text);
    return true;
  } catch {
    return false;
  }
}
