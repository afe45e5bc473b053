// Inspects what has no manifest to go by. One pass takes a sample, and goes on to the end only if partitions are to be counted.
import { counted, listed, printable, RpartError } from '../../errors.ts';
import { compressionOfName } from '../../formats/compression/index.ts';
import { formatOf } from '../../formats/index.ts';
import { isTyped } from '../../formats/schema.ts';
import { Grid } from '../../formats/table/grid.ts';
import { formatSize } from '../../sizes.ts';
import { scanTable } from '../../tables/read/reader.ts';
import type { Body, Part } from '../../tables/read/source.ts';
import type { Table } from '../../tables/read/table.ts';
import { cellsOf } from '../../tables/write/cells.ts';
import { rowProgram, targetSchema } from '../../tables/write/target.ts';
import { chart } from './chart.ts';
import { type FileFindings, skewOf } from './findings.ts';
import { Profile } from './profile.ts';
import { MOST_KEYS, type Tally } from './tally.ts';

/** A bad row ends the pass. What was found until then is still worth showing, since it may be the cause. */
export interface FileInspection {
  findings: FileFindings;
  fault?: RpartError;
}

function* watched(parts: Iterable<Part>, onOpen: (body: Body) => void): Generator<Part> {
  for (const part of parts) {
    const open = async (again: boolean): Promise<Body> => {
      const body = await part.open(again);
      onOpen(body);
      return body;
    };
    yield { ...part, open };
  }
}

function detectedIn({ schema: { dialect } }: Table, body: Body | undefined) {
  const { compression, encoding = 'utf-8' } = body?.origin.decoding ?? {};
  // A dataset's parts are not detected, but known by their names.
  const known = body?.origin.decoding ? compression : compressionOfName(body?.origin.name ?? '')?.name;
  const layers = [known, body?.archive && 'zip'].filter(Boolean);
  const isText = !isTyped(dialect);
  return {
    format: dialect.format,
    compression: layers.join(' in ') || null,
    encoding: isText ? encoding : null,
    delimiter: (isText && dialect.delimiter) || null,
    header: isText && dialect.header,
  };
}

function isBadRow(error: unknown): error is RpartError {
  return error instanceof RpartError && (error.code === 'BAD_RECORD' || error.code === 'BAD_ENCODING');
}

export async function inspectTable(table: Table, tally: Tally | undefined): Promise<FileInspection> {
  const { workspace, settings, counters } = table.context;
  const schema = await targetSchema({}, table);
  const profile = new Profile(schema, settings);
  let first: Body | undefined;
  let rows: number | null = 0;
  let fault: RpartError | undefined;
  try {
    const parts = watched(table.parts(), (body) => (first ??= body));
    for await (const block of scanTable({ table, program: rowProgram({}, schema, tally?.steps ?? []) }, false, parts)) {
      rows += block.count;
      for (const cells of profile.isFull ? [] : cellsOf(workspace.heap, schema, block)) {
        profile.add(cells);
        if (profile.isFull) break;
      }
      const goesOn = tally ? tally.add(workspace.heap, block) : rows === profile.rows;
      if (goesOn) continue;
      rows = null;
      break;
    }
  } catch (error) {
    if (!isBadRow(error)) throw error;
    [rows, fault] = [null, error];
  }
  const { columns, decimal } = profile.findings();
  const storedType = (name: string): string | undefined => (table.isComputed(name) ? undefined : table.schema.types?.get(name));
  const partitions = rows === null ? null : tally?.partitions();
  const findings: FileFindings = {
    kind: 'file',
    ...detectedIn(table, first),
    decimal,
    columns: columns.map(({ name }) => name),
    rows,
    bytes: Number.isFinite(counters.totalBytes) ? counters.totalBytes : null,
    files: table.sources.reduce((count, { dataset }) => count + (dataset?.totals.files ?? 1), 0),
    sample: {
      rows: profile.rows,
      columns: columns.map((column) => ({ ...column, type: storedType(column.name) ?? column.type })),
    },
    ...(tally && !fault && { skew: partitions ? skewOf(partitions) : null, partitions }),
  };
  return { findings, fault };
}

function detectionLines(findings: FileFindings): string[] {
  const { format, compression, encoding, delimiter, header, decimal } = findings;
  const facts = [['format', format]];
  // Parquet has no encoding, and compresses its pages rather than the whole.
  if (encoding !== null || compression !== null) facts.push(['compression', compression ?? 'none']);
  if (encoding !== null) facts.push(['encoding', encoding]);
  if (delimiter !== null)
    facts.push(['separator', delimiter === '\t' ? 'tab' : `"${delimiter}"`], ['header', header ? 'yes' : 'no']);
  if (encoding !== null && !formatOf(findings).isSelfDescribing)
    facts.push(['decimal mark', decimal ? `"${decimal}"` : 'none seen']);
  return facts.map(([name = '', value]) => printable(`  ${name.padEnd(14)}${value}`));
}

async function sampleLines({ rows, columns, sample }: FileFindings, terminalWidth: number | undefined): Promise<string[]> {
  if (sample.rows === 0) return [printable(`columns: ${listed(columns) || 'none'}`)];
  const cells = sample.columns.map(({ name, type, empty, examples }) => [name, type, String(empty), examples.join(' | ')]);
  const grid = await new Grid(terminalWidth).page(['column', 'type', 'empty', 'examples'], cells);
  return sample.rows === rows ? grid : [`in the first ${counted(sample.rows, 'row')}:`, ...grid];
}

async function skewLines({ partitions, rows }: FileFindings): Promise<string[]> {
  if (partitions === undefined) return [];
  if (partitions === null)
    return ['', `too many keys for a directory each (over ${counted(MOST_KEYS, 'key')}, or very long ones); add -n N`];
  const totals = { partitions: partitions.length, rows: rows ?? 0 };
  return ['', `partitioning would give ${counted(partitions.length, 'partition')}`, ...(await chart(partitions, totals))];
}

export async function describeFile(name: string, findings: FileFindings, terminalWidth: number | undefined): Promise<string[]> {
  const { rows, bytes, files, columns } = findings;
  const totals = [
    rows !== null && counted(rows, 'row'),
    counted(columns.length, 'column'),
    bytes !== null && formatSize(bytes),
    files > 1 && counted(files, 'file'),
  ];
  return [
    printable(`${name}: ${totals.filter(Boolean).join(', ')}`),
    ...detectionLines(findings),
    '',
    ...(await sampleLines(findings, terminalWidth)),
    ...(await skewLines(findings)),
  ];
}
