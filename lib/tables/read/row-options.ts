// The options that add columns to the rows that are read, filter them, and pick the columns of the result.
import { usage } from '../../errors.ts';
import { listOption, type OptionValues, optionGroup, switchOption, textOption } from '../../runtime/options.ts';

function checkTexts(value: unknown, flag: string): void {
  if (![value].flat().every((text) => typeof text === 'string')) throw usage(`${flag} takes text, or a list of texts`);
}

/** These apply to the rows of each input, before the job's own work. */
export const INPUT_ROW_OPTIONS = optionGroup('Rows and columns', {
  /** `NAME=EXPR`: a computed last column, or a new value for a column that exists. Later ones may use earlier ones. */
  add: listOption('--add <name=expr>', 'compute a column; may repeat', checkTexts),
  /** Keeps the rows for which every one of these expressions is true. */
  where: listOption('--where <expr>', 'keep the rows for which it is true; may repeat', checkTexts),
  /** The name of a last column, which holds the path of each row's file. */
  filename: textOption<string>('--filename <col>', "add a column with each row's file", checkTexts),
  /** The `key=value` directories in an input's own path give columns too. */
  pathKeys: switchOption('--path-keys', "add columns for key=value directories in an input's path"),
});

export const ROW_OPTIONS = {
  ...INPUT_ROW_OPTIONS,
  ...optionGroup('Rows and columns', {
    /** The result's columns, in this order. */
    select: listOption('--select <cols>', "the result's columns, in this order"),
    /** The result has all columns but these. */
    exclude: listOption('--exclude <cols>', 'leave these columns out of the result'),
  }),
};

export interface RowOptions extends OptionValues<typeof ROW_OPTIONS> {}

/** Takes the row options out of a job's. An empty list of expressions is as good as none. */
export function rowOptionsOf({ add, where, filename, pathKeys, select, exclude }: RowOptions): RowOptions {
  if (select !== undefined && exclude !== undefined) throw usage('--select and --exclude do not go together; use one of them');
  const unlessEmpty = <T>(value: T): T | undefined => (Array.isArray(value) && value.length === 0 ? undefined : value);
  return { add: unlessEmpty(add), where: unlessEmpty(where), filename, pathKeys, select, exclude: unlessEmpty(exclude) };
}
