// What to tell the user about a record that stopped the scanner.
import { counted, quoted } from '../../errors.ts';
import * as L from '../../kernel/layout/index.ts';
import { formatSize } from '../../sizes.ts';
import { isSelfDescribing } from '../schema.ts';
import { NOT_UTF8 } from '../text/encoding.ts';
import type { Layout } from './row-program.ts';

export interface Stop {
  status: number;
  layout: Layout;
  /** The number of cells in the row. */
  cells: number;
  /** Some of the text at the fault. */
  near: string;
  /** Whether the record spans lines, or comes before any good row. */
  multiline: boolean;
  first: boolean;
  maxRecord: number;
}

const QUOTE_ADVICE = 'if quotes are plain text here, use --no-quote';

/** The notice for a `STATUS_DOUBT`, by its detail. */
export const DOUBTS: Record<number, string> = {
  [L.READ_HEADER_NOTED]:
    'the header comes again here, and each such row is skipped; --keep-headers keeps them, and --no-header the first too',
  [L.READ_QUOTES_NOTED]: `a quoted cell runs over lines that are each as wide as a row; ${QUOTE_ADVICE}; if not, --quote '"'`,
};

export function reasonFor({ status, layout, cells, near, multiline, first, maxRecord }: Stop): string {
  const width = `${counted(cells, 'cell')} where ${layout.dialect.header ? 'the header' : 'the first row'} has ${layout.fields.length}`;
  switch (status) {
    case L.STATUS_LONG_ROW: {
      if (layout.dialect.ragged) return `the row has ${width}, and a join has no place for the rest`;
      const preamble = first
        ? '; if the table starts further down, use --skip or --comment; if the separator is wrong, --delimiter'
        : '';
      return `the row has ${width}; use --ragged to keep such rows${preamble}`;
    }
    case L.STATUS_CUT_OFF:
      return `the last row has ${width}, and no row end, so the input looks cut off; use --ragged to keep the row`;
    case L.STATUS_INCOMPLETE:
      return isSelfDescribing(layout.dialect)
        ? 'malformed JSON: the input ends early'
        : `unclosed quote: a quote opens here and never closes; ${QUOTE_ADVICE}`;
    case L.STATUS_BAD_QUOTE:
      return `unclosed quote, or text after a closing quote; if quotes are escaped as \\", use --escape '\\'; if they are not doubled, --relax-quotes; ${QUOTE_ADVICE}`;
    case L.STATUS_BAD_JSON:
      return near === '' ? 'malformed JSON: the record ends early' : `malformed JSON at ${quoted(near)}`;
    case L.STATUS_NOT_OBJECT:
      return `a JSON record must be an object, not ${quoted(near)}`;
    case L.STATUS_TOO_DEEP:
      return `the JSON is nested more than ${L.MAX_DEPTH} deep`;
    case L.STATUS_TOO_WIDE:
      if (layout.fields.length === 0) return 'the first row has too many cells; check --delimiter, or raise --max-record';
      return `the row has far more cells than the ${layout.fields.length} of the first; check --delimiter and --skip`;
    case L.STATUS_BAD_TEXT:
      return NOT_UTF8;
    default: {
      const subject = layout.expressions ? 'the record, or what is computed from it,' : 'the record';
      const reason = `${subject} is larger than ${formatSize(maxRecord)}; raise --max-record`;
      if (first && isSelfDescribing(layout.dialect)) return `${reason}; if the rows are an array inside it, use --records`;
      return multiline && layout.dialect.quote ? `${reason}; it may have an unclosed quote: ${QUOTE_ADVICE}` : reason;
    }
  }
}
