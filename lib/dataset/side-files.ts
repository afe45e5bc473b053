// Keeps the files that a job writes on the side, such as `--rejects`, from replacing a dataset's.

import fs from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { usage } from '../errors.ts';
import { withoutCompression } from '../formats/compression/index.ts';
import { identityOf, randomAccess, statOf, targetOf, withFile } from '../system/files.ts';
import { isDataName, isHidden } from './foreign.ts';
import { Manifest } from './manifest.ts';
import { isNamedPath, isPartPath, isReservedName, MANIFEST } from './names.ts';
import { parseTemplate } from './naming/template.ts';

/** The names that lead from a directory down to a path, if that is inside it. */
function namesWithin(directory: string, path: string): string[] | undefined {
  const route = relative(targetOf(directory), targetOf(path));
  const names = route.split(sep);
  return route === '' || names[0] === '..' || isAbsolute(route) ? undefined : names;
}

/** Whether a template could give a part this path, whatever its key. */
function fitsTemplate(template: string, names: readonly string[]): boolean {
  const { segments, extension } = parseTemplate(template);
  const path = names.join('/');
  const hasExtension = extension === '' ? isDataName(path) : withoutCompression(path).endsWith(extension);
  return names.length === segments.length && isNamedPath(path) && hasExtension;
}

/** `names` lead to the file if it is inside the directory. Outside, it can only be a hard link. */
function isOfDataset(directory: string, path: string, names: string[] | undefined): boolean {
  const own = join(directory, MANIFEST);
  return withFile(own, 'r', (fd) => {
    const manifest = new Manifest(randomAccess(fd), fs.fstatSync(fd).size, own);
    if (names && manifest.template !== undefined && fitsTemplate(manifest.template, names)) return true;
    const identity = identityOf(path);
    if (identity === undefined) return false;
    for (const entry of manifest.entries()) if (identityOf(join(directory, entry.path)) === identity) return true;
    return identity === identityOf(own);
  });
}

function belongsTo(directory: string, path: string, template: string | undefined): boolean {
  if (statOf(directory)?.isDirectory() === false) return false;
  const names = namesWithin(directory, path);
  const file = statOf(path);
  if (!names && !(file?.isFile() && file.nlink > 1)) return false;
  if (names && (isReservedName(names[0] ?? '') || isPartPath(names.join('/'), names.length - 1))) return true;
  if (names && template !== undefined && fitsTemplate(template, names)) return true;
  if (statOf(join(directory, MANIFEST))?.isFile()) return isOfDataset(directory, path, names);
  return file !== undefined && names !== undefined && !names.some(isHidden) && isDataName(names.at(-1) ?? '');
}

/**
 * Throws if `path` is, or could become, a file of a directory among `places`: the job's inputs and its output. `template` is
 * the job's `--name`. A file that exists by the time of the commit needs none, since no part takes such a file's place.
 */
export function checkNotDatasetFile(flag: string, path: string, places: readonly unknown[], template?: string): void {
  const directories = places.filter((place): place is string => typeof place === 'string' && place !== '-' && place !== '');
  const directory = directories.find((place) => belongsTo(place, path, template));
  if (directory !== undefined)
    throw usage(`${flag} would overwrite ${path}, which belongs to the dataset ${directory}; name a file outside it`);
}
