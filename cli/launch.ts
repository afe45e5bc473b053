#!/usr/bin/env node
// The installed command. Compiling the bundle would take longer than a small job, so it is run from the bytecode that
// the build saved. Another version of Node finds none, and compiles it.
import { Bundle } from './bundle.ts';

// Node 21, and 22 before 22.3, are newer than 20.19 and still lack this.
if (typeof process.getBuiltinModule === 'function') {
  new Bundle(__dirname, process.argv).run(require);
} else {
  process.stderr.write(`rpart: this is Node ${process.versions.node}, and rpart needs 20.19 or a later 20, or 22.3 or later\n`);
  process.exitCode = 3;
}
