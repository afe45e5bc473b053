// Compiles a peggy grammar to a parser when a bundle imports it, so that peggy is not needed at run time.
import fs from 'node:fs';
import type { Plugin } from 'esbuild';

const parsers = new Map<string, string>();

export const compileGrammars: Plugin = {
  name: 'grammar',
  setup(bundler) {
    bundler.onLoad({ filter: /\.peggy$/ }, async ({ path }) => {
      const { default: peggy } = await import('peggy');
      if (!parsers.has(path)) {
        parsers.set(path, peggy.generate(fs.readFileSync(path, 'utf8'), { output: 'source', format: 'es', grammarSource: path }));
      }
      return { contents: parsers.get(path) };
    });
  },
};
