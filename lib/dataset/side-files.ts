// Keeps the files that a job writes on the side, such as `--rejects`, from replacing a dataset's.

import fs from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { usage } from '../errors.ts';
import { identityOf, randomAccess, statOf, targetOf, withFile } from '../system/files.ts';
import { isDataName, isHidden } from './foreign.ts';
import { Manifest } from './manifest.ts';
import { isPartPath, isReservedName, MANIFEST } from './names.ts';

/** The names that lead from a directory down to a path, if that is inside it. */
function namesWithin(directory: string, path: string): string[] | undefined {
  const route = relative(targetOf(directory), targetOf(path));
  const names = route.split(sep);
  return route === '' || names[0] === '..' || isAbsolute(route) ? undefined : names;
}

/** Whether a file is the manifest or one that it lists, under any name. */
function isListed(directory: string, path: string): boolean {
  const manifest = join(directory, MANIFEST);
  const identity = identityOf(path);
  if (identity === identityOf(manifest)) return true;
  return withFile(manifest, 'r', (fd) => {
    for (const entry of new Manifest(randomAccess(fd), fs.fstatSync(fd).size, manifest).entries())
      if (identityOf(join(directory, entry.path)) === identity) return true;
    return false;
  });
}

function belongsTo(directory: string, path: string): boolean {
  if (statOf(directory)?.isDirectory() === false) return false;
  const names = namesWithin(directory, path);
  if (names && (isReservedName(names[0] ?? '') || isPartPath(names.join('/'), names.length - 1))) return true;
  const file = statOf(path);
  if (!file?.isFile()) return false;
  if (statOf(join(directory, MANIFEST))?.isFile()) return (names !== undefined || file.nlink > 1) && isListed(directory, path);
  return names !== undefined && !names.some(isHidden) && isDataName(names.at(-1) ?? '');
}

/** Throws if `path` is, or could become, a file of a directory among `places`: the job's inputs and its output. */
export function checkNotDatasetFile(flag: string, path: string, places: readonly unknown[]): void {
  const directory = places.find((place) => typeof place === 'string' && place !== '-' && place !== '' && belongsTo(place, path));
  if (directory !== undefined)
    throw usage(`${flag} would overwrite ${path}, which belongs to the dataset ${directory}; name a file outside it`);
}
