// Running a job on some text in memory.
import { Writable } from 'node:stream';
import { cat, RpartError } from 'rpart';

/** Text in which each character is one byte, for writing `\xe9`. */
export const bytes = (text) => Buffer.from(text, 'latin1');

/** A stream of `content` in pieces of `size` bytes. */
export async function* chunked(content, size = Infinity) {
  const all = Buffer.from(content);
  for (let at = 0; at < all.length; at += size) yield all.subarray(at, at + size);
}

/** Runs a job on one content, several, or the `input` among the options. Resolves to `{ text, notices, stats }`. */
export async function runOn(job, content, { chunkSize, ...options } = {}) {
  const [chunks, notices] = [[], []];
  const out = new Writable({
    write(chunk, _, done) {
      chunks.push(Buffer.from(chunk));
      done();
    },
  });
  const input = [content].flat().map((one) => chunked(one, chunkSize));
  const stats = await job({ input, out, onNotice: (message) => notices.push(message), ...options });
  return { text: Buffer.concat(chunks).toString(), notices, stats };
}

/** The same, but rpart's own error is a result too. Any other error is a crash. */
export function outcomeOf(job, content, options) {
  return runOn(job, content, options).catch((error) => (error instanceof RpartError ? { error } : Promise.reject(error)));
}

export const linesOf = (text) => text.split('\n').slice(0, -1);

export async function textOf(content, options) {
  return (await runOn(cat, content, options)).text;
}

export async function noticesOf(content, options) {
  return (await runOn(cat, content, options)).notices;
}

/** The rows as objects, which shows where each cell was taken to start and end. */
export async function recordsOf(content, options) {
  return linesOf(await textOf(content, { to: 'ndjson', ...options })).map((line) => JSON.parse(line));
}

/** A table with the one column `v`, quoted so that a value may hold anything. */
export const columnOf = (values) => `v\n${values.map((value) => `"${value.replaceAll('"', '""')}"\n`).join('')}`;

/** The values of that column after a job. */
export async function valuesAfter(job, values, options) {
  const { text } = await runOn(job, columnOf(values), { to: 'ndjson', ...options });
  return linesOf(text).map((line) => JSON.parse(line).v);
}
