// One writer at a time. A writer makes its own folder in the dataset and then looks for another's. Of two
// that come together at least one sees the other, so they never both go on.
import fs from 'node:fs';
import { join } from 'node:path';
import { RpartError } from '../errors.ts';
import { ifExists, removeTree } from '../system/files.ts';
import { OwnedFolder, ownedFolders } from '../system/owner.ts';
import { finishCommit, undoPreparation } from './journal.ts';
import { LOCK_PREFIX } from './names.ts';

/** The folder, inside a writer's own, in which it prepares the next version. */
export const NEXT = 'next';

/** Two that came together both step back, and try again after a random wait. */
const TRIES = 5;
const WAIT_MS = 40;

/** Takes the lock, then completes or clears whatever dead writers left. */
export async function lockDataset(directory: string): Promise<OwnedFolder> {
  for (let tries = 1; ; tries++) {
    const own = new OwnedFolder(directory, LOCK_PREFIX);
    let rival: number | undefined;
    try {
      const others = (await ownedFolders(directory, LOCK_PREFIX)).filter(({ path }) => path !== own.path);
      rival = others.find(({ alive }) => alive)?.pid;
      if (rival === undefined) {
        for (const { path } of others) clearDeadWriter(directory, path);
        await finishCommit(directory, true);
        return own;
      }
    } catch (error) {
      own.remove();
      throw error;
    }
    own.remove();
    if (tries === TRIES)
      throw new RpartError('LOCKED', `${directory} is locked: another rpart (process ${rival}) is writing to it`);
    await new Promise((resolve) => setTimeout(resolve, Math.random() * WAIT_MS));
  }
}

function clearDeadWriter(directory: string, folder: string): void {
  // A writer that only seemed dead can commit nothing once its files have moved.
  const abandoned = join(folder, 'abandoned');
  ifExists(() => fs.renameSync(join(folder, NEXT), abandoned));
  undoPreparation(directory, abandoned);
  removeTree(folder);
}
