// Recognises a row of totals, as reports and spreadsheets end with.
import { type Dialect, quoteCharOf } from '../schema.ts';

const WORDS = [
  '(?:grand[ -]?|sub[ -]?)?totals?|sum|overall total',
  'totale?s?|totaal|totalt|totaux|somme|somma|suma|summa|summe|gesamt(?:summe|ergebnis|betrag)?|insgesamt|eindtotaal',
  'razem|celkem|összesen|yhteensä|i alt|(?:genel )?toplam|итого|всего|合計|合计|总计|総計|總計|합계',
].join('|');
/** What may follow the word in a label. Other words make a name, such as `Total Recall`. */
const QUALIFIER =
  '[(\\d].*|(?:for|of|all)\\b.*|g[eé]n[eé]rale?|geral|amount|sum|results?|rows|records|count|sales|revenue|costs?|due';
const LABEL = new RegExp(`^[*\\s]*(?:${WORDS})(?:\\s+(?:${QUALIFIER}))?[*\\s]*(?::[\\s\\d.,]*)?$`, 'iu');

/** The label of a row, if its first filled cell is one for totals and it has a number. */
export function totalsLabelOf(line: string, dialect: Dialect): string | undefined {
  const cells = line.replaceAll(quoteCharOf(dialect), '').split(dialect.delimiter);
  const first = cells.find((cell) => cell.trim() !== '')?.trim() ?? '';
  return LABEL.test(first) && /\d/.test(line) ? first : undefined;
}

/** The labels that some of these rows have. Where `Total` is one category among others, a last row with it is no footer. */
export function totalsLabelsIn(lines: readonly string[], dialect: Dialect): string[] {
  return [...new Set(lines.flatMap((line) => totalsLabelOf(line.slice(0, 200), dialect) ?? []))];
}
