// Gives tests the modules that the package does not export. They are TypeScript and import WebAssembly, so they are bundled.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { register } from 'tsx/cjs/api';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
// tsx's own `require` would load a second esbuild, under a name from which that cannot find its program.
const unregister = register();
const { COMMON, REQUIRE_BUILTINS } = createRequire(import.meta.url)('../../scripts/embed.ts');
unregister();

/** Bundles source files, named from the project's root, into the text of one module that has all their exports. */
export async function bundleInternals(...paths) {
  const { outputFiles } = await build({
    stdin: { contents: paths.map((path) => `export * from './${path}';`).join('\n'), resolveDir: ROOT },
    ...COMMON,
    format: 'esm',
    write: false,
    banner: { js: REQUIRE_BUILTINS },
  });
  return outputFiles[0].text;
}

/** Imports such a bundle. Modules that must share a class or some state go in one call. Run from the project's root. */
export async function importInternals(...paths) {
  const folder = fs.mkdtempSync(join(os.tmpdir(), 'rpart.test-'));
  try {
    fs.writeFileSync(join(folder, 'internals.mjs'), await bundleInternals(...paths));
    return await import(pathToFileURL(join(folder, 'internals.mjs')));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
