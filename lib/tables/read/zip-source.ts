// A zip archive as an input. It is read as a directory of its data files, whose names are only ever text in messages.

import { dataFileOf, isDataName, isHidden, nameOrder, reportSkipped } from '../../dataset/foreign.ts';
import { parseDirectoryName } from '../../dataset/names.ts';
import { RpartError } from '../../errors.ts';
import { entryChunks, listZip, type ZipEntry } from '../../formats/compression/zip/archive.ts';
import { encoderOf } from '../../keys/encoder.ts';
import type { ReadContext } from './context.ts';
import type { SourceOpener } from './file-source.ts';
import type { TableSource } from './source.ts';

interface ZipMember {
  entry: ZipEntry;
  folders: string[];
  name: string;
  /** Sorts as the files of a directory do. */
  order: string[];
}

function compareMembers(a: ZipMember, b: ZipMember): number {
  const at = a.order.findIndex((key, index) => key !== b.order[index]);
  if (at < 0) return a.order.length - b.order.length;
  return (a.order[at] as string) < (b.order[at] ?? '') ? -1 : 1;
}

/** The files that are not hidden, in the order in which a directory's are read. */
function visibleMembers({ workspace }: ReadContext, entries: readonly ZipEntry[]): ZipMember[] {
  const encoder = encoderOf(workspace.heap);
  const members = entries.flatMap((entry) => {
    const names = entry.name.split('/').filter((name) => !['', '.', '..'].includes(name));
    if (names.some(isHidden)) return [];
    return [
      { entry, folders: names.slice(0, -1), name: names.at(-1) ?? '', order: names.map((name) => nameOrder(encoder, name)) },
    ];
  });
  return members.sort(compareMembers);
}

/** `path` is where the archive lies, and `name` is what messages call it. */
export async function zipSources(context: ReadContext, opener: SourceOpener, path: string, name: string): Promise<TableSource[]> {
  const { workspace, notices } = context;
  const members = visibleMembers(context, await listZip(workspace, path, name));
  if (members.length === 0) throw new RpartError('INPUT_MISSING', `${name} has no data files`, { file: name });
  // An archive of one file stands for that file, whatever its name.
  const isData = (member: ZipMember): boolean => members.length === 1 || isDataName(member.name);
  const labelOf = ({ entry }: ZipMember): string => `${name}/${entry.name}`;
  const data = members.filter(isData);
  const skipped = members.filter((member) => !isData(member)).map(labelOf);
  reportSkipped(name, data.length, skipped, (message) => notices.notice(message), 'unzip it to read them');

  const allFolders = [...new Set(members.flatMap(({ folders }) => folders))];
  const sources: TableSource[] = [];
  for (const member of data) {
    const label = labelOf(member);
    const keys = member.folders.flatMap((folder) => parseDirectoryName(folder, allFolders) ?? []);
    const file = dataFileOf(label, member.name, member.entry.size, keys);
    sources.push(await opener.file(file, { archive: path, chunks: () => entryChunks(workspace, path, member.entry, label) }));
    await workspace.yieldAndCheckAbort();
  }
  return sources;
}
