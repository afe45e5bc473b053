// Records as JSON objects: one on each line, or laid out freely.
import type { Format } from '../format.ts';

export const ndjson: Format = {
  extensions: ['ndjson', 'jsonl'],
  syntax: 'ndjson',
  delimiter: '',
  isSelfDescribing: true,
  isSplittable: true,
  writtenAs: 'ndjson',
  isTarget: true,
};

export const json: Format = { ...ndjson, extensions: ['json'], syntax: 'json', isSplittable: false, isTarget: false };
