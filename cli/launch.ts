#!/usr/bin/env node
// The installed command. Compiling the bundle would take longer than a small job, so it is run from the bytecode that
// the build saved. Another version of Node finds none, and compiles it.
import { Bundle } from './bundle.ts';

new Bundle(__dirname).run(require);
