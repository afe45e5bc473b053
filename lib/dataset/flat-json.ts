// Reads the lines that list a dataset's files. JSON.parse enters every short string in V8's table of names, and a
// million lines of ever new ones take 40 MB that `--memory` does not have.

const PLAIN = String.raw`"[^"\\\0-\x1f]*"`;
/** A name, then a whole number, a string with no escapes or a list of those, then the next member or the end. */
const MEMBER = new RegExp(String.raw`"([a-z]\w*)":(?:(0|[1-9]\d*)|(${PLAIN})|\[(${PLAIN}(?:,${PLAIN})*)\])(?:,(?=")|\}$)`, 'y');

const unquoted = (text: string): string => text.slice(1, -1);

/** Gives what JSON.parse gives, and leaves any line that is not of the plainest kind to it. */
export function parseFlat(text: string): unknown {
  if (!/^ *\{/.test(text)) return JSON.parse(text);
  const record: Record<string, unknown> = {};
  MEMBER.lastIndex = text.indexOf('{') + 1;
  for (let match = MEMBER.exec(text); match; match = MEMBER.exec(text)) {
    const [, name = '', number, string, list = ''] = match;
    record[name] = number ? Number(number) : string ? unquoted(string) : list.match(/"[^"]*"/g)?.map(unquoted);
    if (MEMBER.lastIndex === text.length) return record;
  }
  return JSON.parse(text);
}
