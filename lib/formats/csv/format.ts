// Tables as delimited text. Plain lines are such a table with one column and no separator.
import type { Format } from '../format.ts';

export const csv: Format = {
  extensions: ['csv'],
  syntax: 'csv',
  delimiter: ',',
  isSelfDescribing: false,
  isSplittable: true,
  writtenAs: 'csv',
  isTarget: true,
};

export const tsv: Format = { ...csv, extensions: ['tsv', 'tab'], delimiter: '\t', writtenAs: 'tsv' };

export const lines: Format = { ...csv, extensions: ['txt'], delimiter: '', writtenAs: 'lines', isTarget: false };
