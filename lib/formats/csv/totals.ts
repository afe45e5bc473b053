// Recognises a row of totals, as reports and spreadsheets end with.
import { type Dialect, quoteCharOf } from '../schema.ts';

/** What a label starts with, in lower case. */
const WORDS = new Set(
  `total totals subtotal subtotals sum totale totales totaal totalt totaux somme somma suma summa summe gesamt gesamtsumme
  gesamtergebnis gesamtbetrag insgesamt eindtotaal razem celkem összesen yhteensä toplam итого всего 合計 合计 总计 総計 總計 합계`.split(
    /\s+/,
  ),
);
const FIRST_WORD = /^[*\s]*(?:(?:grand|sub|overall|genel)[ -]?)?([^\s:*]*)/;
/** What may follow the word in a label. Other words make a name, such as `Total Recall`. */
const REST =
  /^(?:\s+(?:[(\d].*|(?:for|of|all)\b.*|g[eé]n[eé]rale?|geral|amount|sum|results?|rows|records|count|sales|revenue|costs?|due))?[*\s]*(?::[\s\d.,]*)?$/;

function firstFilledCell(line: string, dialect: Dialect): string {
  for (let at = 0; at < line.length; ) {
    const next = line.indexOf(dialect.delimiter, at);
    const end = next < 0 ? line.length : next;
    const cell = line.slice(at, end).replaceAll(quoteCharOf(dialect), '').trim();
    if (cell !== '') return cell;
    at = end + dialect.delimiter.length;
  }
  return '';
}

/** The label of a row, if its first filled cell is one for totals and it has a number. */
export function totalsLabelOf(line: string, dialect: Dialect): string | undefined {
  const cell = firstFilledCell(line, dialect);
  const lowered = cell.toLowerCase();
  const [start = '', word = ''] = FIRST_WORD.exec(lowered) ?? [];
  return WORDS.has(word) && REST.test(lowered.slice(start.length)) && /\d/.test(line) ? cell : undefined;
}

/** The labels that some of these rows have. Where `Total` is one category among others, a last row with it is no footer. */
export function totalsLabelsIn(lines: readonly string[], dialect: Dialect): string[] {
  return [...new Set(lines.flatMap((line) => totalsLabelOf(line, dialect) ?? []))];
}
