// A dataset in a scratch folder, with short ways to write it and to look at it.
import { partition } from 'rpart';
import { scratch } from '../support/command.js';
import { stream, textOf } from '../support/jobs.js';

/** `usual` are the options of every write. */
export function datasetIn(t, usual = { by: 'k' }) {
  const folder = scratch(t);
  const out = folder.path('d');
  const put = (text, options) => partition({ input: stream(text), out, ...usual, ...options });
  return {
    ...folder,
    out,
    put,
    append: (text, options) => put(text, { mode: 'append', ...options }),
    text: () => textOf(out),
    manifest: () => JSON.parse(folder.read('d/_manifest.json')),
    /** The files that are not rpart's own two, by their paths. */
    files: (encoding) => Object.fromEntries(Object.entries(folder.tree('d', encoding)).filter(([path]) => !path.startsWith('_'))),
  };
}
