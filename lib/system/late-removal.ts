// A command that was signalled must end within a second, and removing a million staged files takes half a minute.
// So it sets a deadline, and leaves what is not gone by then to a process that outlives it. The library sets none.

/** Removes the trees, and then the directories if they are empty. What it fails at, the next run clears. */
const REMOVER = `const [trees, directories] = JSON.parse(process.argv[1]);
for (const path of trees) fs.rmSync(path, { recursive: true, force: true });
for (const path of directories) fs.rmdirSync(path);`;

let deadline = Infinity;
const trees: string[] = [];
const directories: string[] = [];

export function setRemovalDeadline(ms: number): void {
  deadline = Math.min(deadline, Date.now() + ms);
}

export function removalDeadline(): number {
  return deadline;
}

/** No other run may ever make a tree of this name. */
export function removeTreeLater(path: string): void {
  trees.push(path);
}

/** For a directory that may be empty once the trees are gone. */
export function removeDirectoryLater(path: string): void {
  if (trees.length > 0) directories.push(path);
}

/** Call just before the process exits. */
export function startLateRemoval(): void {
  if (trees.length === 0) return;
  const args = ['-e', REMOVER, JSON.stringify([trees.splice(0), directories])];
  const { spawn } = process.getBuiltinModule('node:child_process');
  spawn(process.execPath, args, { detached: true, stdio: 'ignore', windowsHide: true }).on('error', () => {});
}
