// Listing and fingerprinting what a run wrote.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename, join } from 'node:path';

/** Everything under a directory, as sorted relative paths. Those of directories end with a slash. */
export function* pathsUnder(root: string, folder = ''): Generator<string> {
  const names = fs
    .readdirSync(join(root, folder), { withFileTypes: true })
    .map((entry) => (entry.isDirectory() ? `${entry.name}/` : entry.name));
  for (const name of names.sort()) {
    yield folder + name;
    if (name.endsWith('/')) yield* pathsUnder(root, folder + name);
  }
}

export const isFile = (path: string): boolean => !path.endsWith('/');

/** The files that hold rows: not manifests, markers or Hadoop's checksums. */
export function* dataFiles(root: string): Generator<string> {
  for (const path of pathsUnder(root)) if (isFile(path) && !/^[._]/.test(basename(path))) yield path;
}

export function dataBytes(root: string): number {
  return [...dataFiles(root)].reduce((sum, path) => sum + fs.statSync(join(root, path)).size, 0);
}

/** A hash of the names of these paths and the bytes of the files among them. */
export async function fingerprint(root: string, paths: Iterable<string> = pathsUnder(root)): Promise<string> {
  const hash = createHash('sha1');
  for (const path of paths) {
    hash.update(`${path}\0`);
    if (!isFile(path)) continue;
    for await (const chunk of fs.createReadStream(join(root, path), { highWaterMark: 1 << 20 })) hash.update(chunk);
  }
  return hash.digest('hex');
}
