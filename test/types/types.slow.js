import { join } from 'node:path';
import t from 'tap';
import ts from 'typescript';

t.test('a strict caller compiles with no casts, and with no types but those of Node', async (t) => {
  const settings = { strict: true, target: 'ES2022', lib: ['ES2022'], module: 'NodeNext', types: ['node'], noEmit: true };
  const { options } = ts.convertCompilerOptionsFromJson(settings, import.meta.dirname);
  const program = ts.createProgram([join(import.meta.dirname, 'caller.ts')], options);
  const own = program
    .getSourceFiles()
    .filter((file) => !/node_modules\/(?:typescript|@types|undici-types)\//.test(file.fileName));
  const faults = own.flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
  t.equal(ts.formatDiagnostics(faults, ts.createCompilerHost(options)), '');
});
