// Turns staged text into Parquet files of one schema. The types come from every row, but the first rows mostly give the same,
// so encoding starts with theirs. Only if a value does not fit are all rows surveyed, and the files written again.
import { quoted, RpartError } from '../../../errors.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import type { CompressionName } from '../../compression/index.ts';
import { isScalar, jsonFormOf, typeTree } from '../column-type.ts';
import * as L from '../layout/index.ts';
import type { EncodedColumn, StagedColumn, StagedTable, TextFileToEncode } from '../types.ts';
import { valueTypeOf } from '../value-type.ts';
import { pageCodec } from './codecs.ts';
import { type Destination, Encoder, Misfit } from './encoder.ts';
import { type Evidence, inferredType, survey } from './inference.ts';
import type { ColumnRules } from './leaves.ts';

export type { Destination };

const SAMPLE_SLICES = 8;

function rulesOf(column: StagedColumn, evidence: Evidence): ColumnRules {
  const { name, given, quotesStrings, hasEmptyStrings, hasDecimalComma, spelling } = column;
  const own = { name, hasDecimalComma, spelling };
  if (!given) {
    const type = inferredType(evidence);
    const isEmpty = evidence.kinds === 0;
    const refusesQuotes = quotesStrings && type !== 'text';
    return { ...own, type, fit: L.FIT_INFERRED, refusesQuotes, keepsEmpty: hasEmptyStrings, isEmpty };
  }
  const isDeclared = given.by === 'declared';
  const hasZones = isDeclared && !given.isStored && given.type === 'timestamp' && (evidence.kinds & L.SEEN_ZONED_TIME) !== 0;
  const tree = typeTree(given.type);
  return {
    ...own,
    type: hasZones ? 'timestamp(us,utc)' : given.type,
    fit: isDeclared ? L.FIT_DECLARED : L.FIT_UNCHANGED,
    refusesQuotes: quotesStrings && !isDeclared && jsonFormOf(given.type) === 'token',
    keepsEmpty: hasEmptyStrings && isScalar(tree) && valueTypeOf(tree).form >= L.FORM_TEXT,
  };
}

function misfitError({ name, given }: StagedColumn, { value, isSpelling }: Misfit): RpartError {
  if (isSpelling) {
    const problem = `the key ${quoted(value)} of the column ${quoted(name)} would be spelled otherwise as ${given?.type}`;
    const advice = 'and so be in the wrong part; respell it with --add, or make the column text with --type';
    return new RpartError('BAD_VALUE', `${problem}, ${advice}`, { column: name, value });
  }
  const what = `${quoted(value)} in the column ${quoted(name)} does not fit`;
  const message =
    given?.by === 'declared'
      ? `${what} the type ${given.type} that --type gives it`
      : `${what} the type ${given?.type} that the column has in the dataset; to widen that, rewrite the dataset with --type`;
  return new RpartError('BAD_VALUE', message, { column: name, value });
}

/** `begin` is called for each attempt, whose files replace those of the one before. */
export async function encodeTable<File extends TextFileToEncode>(
  workspace: Workspace,
  table: StagedTable<File>,
  compression: CompressionName,
  begin: () => Destination<File>,
): Promise<EncodedColumn[]> {
  const codec = await pageCodec(compression);
  const columns = [...table.columns];
  let evidence = await survey(workspace, table, SAMPLE_SLICES);
  let isSample = true;
  while (true) {
    const rules = columns.map((column, index) => rulesOf(column, evidence[index] as Evidence));
    const encoder = new Encoder(workspace, rules, codec);
    try {
      const respelled = await encoder.encode(table.files(), begin());
      return rules.map(({ type }, index) => ({ type, isRespelled: respelled.has(index) }));
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      const column = columns[error.column] as StagedColumn;
      if (column.given && column.given.by !== 'input') throw misfitError(column, error);
      if (error.isSpelling) {
        columns[error.column] = { ...column, given: { type: 'text', by: 'input' } };
        continue;
      }
      if (!column.given && !isSample) throw error;
      columns[error.column] = { ...column, given: undefined };
      if (!column.given) isSample = false;
    } finally {
      encoder.free();
    }
    if (!isSample) evidence = await survey(workspace, table);
  }
}
