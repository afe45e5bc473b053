// Takes the WebAssembly of the zstd encoder and the xz decoder from the packages that compile them. Their JavaScript is not used, and
// each wrapper in lib/formats/compression says why. The wrappers depend on the exact builds, so the versions are pinned.
import fs from 'node:fs';
import type { Plugin } from 'esbuild';

/** Source imports each module as `NAME.wasm`. A JavaScript file holds its module as base64. */
const MODULES: Record<string, string> = {
  'zstd-encoder': 'node_modules/@bokuweb/zstd-wasm/dist/common/zstd.wasm',
  'xz-decoder': 'node_modules/xz-decompress/dist/package/xz-decompress.js',
};

/** Every module starts with the bytes `\0asm` and the version 1. */
const BASE64_MODULE = /AGFzbQEAAAA[\w+/=]+/;

function base64Of(path: string): string {
  if (path.endsWith('.wasm')) return fs.readFileSync(path, 'base64');
  const [module] = BASE64_MODULE.exec(fs.readFileSync(path, 'utf8')) ?? [];
  if (!module) throw new Error(`${path} holds no WebAssembly`);
  return module;
}

export const embedCodecs: Plugin = {
  name: 'codecs',
  setup(bundler) {
    const filter = new RegExp(`^(${Object.keys(MODULES).join('|')})\\.wasm$`);
    bundler.onResolve({ filter }, ({ path }) => ({ path: path.replace('.wasm', ''), namespace: 'codec' }));
    bundler.onLoad({ filter: /./, namespace: 'codec' }, ({ path }) => ({
      contents: base64Of(MODULES[path] as string),
      loader: 'text',
    }));
  },
};

/** The codecs' licences. The packages have no file for theirs, and state them in a line or a banner. */
export function codecLicences(): string[] {
  const [banner] = /\/\*!.*?\*\//s.exec(fs.readFileSync(MODULES['xz-decoder'] as string, 'utf8')) ?? [];
  return [
    `@bokuweb/zstd-wasm\n\nMIT licence. It is a build of Zstandard:\n\n${fs.readFileSync('scripts/zstd-licence.txt', 'utf8')}`,
    `xz-decompress\n\nMIT licence, by Tim Perry.\n${banner}\n`,
  ];
}
