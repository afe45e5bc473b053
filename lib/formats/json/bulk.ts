// Recognises a JSON document that only wraps its rows, as an API's reply or GeoJSON does.

/** A last string may be cut off. */
const STRUCTURE = /"(?:[^"\\]|\\.)*"?|[[\]{}]/g;

interface ArrayOfObjects {
  path: string;
  size: number;
}

/** The arrays of objects in the object that a sample starts with, outside other arrays, and the size of that object. */
function arraysIn(sample: string): { arrays: ArrayOfObjects[]; size: number } {
  const arrays: ArrayOfObjects[] = [];
  /** The last string in each object that is open. Where an array or object opens, that is its name. */
  const names: string[] = [];
  let [arrayStart, arrayDepth, end] = [0, 0, sample.length];
  const addArray = (arrayEnd: number): void => {
    if (/^\[\s*\{/.test(sample.slice(arrayStart, arrayEnd))) arrays.push({ path: names.join('.'), size: arrayEnd - arrayStart });
  };
  for (const { 0: token, index } of sample.matchAll(STRUCTURE)) {
    if (token === '[' && arrayDepth++ === 0) arrayStart = index;
    else if (token === ']' && --arrayDepth === 0) addArray(index + 1);
    else if (arrayDepth !== 0) continue;
    else if (token === '{') names.push('');
    else if (token === '}') names.pop();
    else names[names.length - 1] = unquoted(token);
    if (names.length > 0) continue;
    end = index + 1;
    break;
  }
  if (arrayDepth > 0) addArray(end);
  return { arrays, size: end };
}

function unquoted(token: string): string {
  try {
    return token.includes('\\') ? JSON.parse(token) : token.slice(1, -1);
  } catch {
    return token;
  }
}

/** If a sample starts with an object that is mostly arrays of objects, and has no other after it: the path of the largest. */
export function bulkPathOf(sample: string): string | undefined {
  const text = sample.trimStart();
  if (!text.startsWith('{') || !/\[\s*\{/.test(text)) return undefined;
  const { arrays, size } = arraysIn(text);
  const isBulk = arrays.reduce((sum, array) => sum + array.size, 0) * 2 > size && text.slice(size).trim() === '';
  return isBulk ? arrays.sort((a, b) => b.size - a.size)[0]?.path : undefined;
}
