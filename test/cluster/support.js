// A scratch folder whose `spark-submit` is the stand-in.
import fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratch } from '../support/command.js';

export const SPARK = '--engine spark --master local --conf spark.default.parallelism=4';

export function withStandIn(t, files) {
  const folder = scratch(t, files);
  const home = scratch(t, { 'bin/spark-submit': '#!/bin/sh\nexec "$NODE" "$STAND_IN" "$@"\n' });
  fs.chmodSync(home.path('bin/spark-submit'), 0o755);
  const env = {
    PATH: join(home.cwd, 'bin') + delimiter + process.env.PATH,
    STAND_IN: fileURLToPath(new URL('spark-submit.js', import.meta.url)),
    SUBMITTED: home.path('submitted'),
  };
  return {
    ...folder,
    env,
    sparkHome: home.cwd,
    onSpark: (command, more) => folder.rpart(`${command} ${SPARK}`, { env: { ...env, ...more } }),
    /** For job functions, until the test ends. Newer versions of Node would not pass on a replaced `process.env`. */
    useInThisProcess() {
      const { PATH } = process.env;
      Object.assign(process.env, env, { NODE: process.execPath });
      t.teardown(() => Object.assign(process.env, { PATH }));
    },
    /** What the stand-in was last asked to do, if anything. */
    submitted: () => (home.exists('submitted') && home.read('submitted') ? JSON.parse(home.read('submitted')) : undefined),
  };
}

/** Enough lines to be cut into several splits. */
export function lines(lineOf, count = 24_000) {
  return Array.from({ length: count }, (_, index) => lineOf(index)).join('');
}

/** Most line breaks are inside quotes, where a careless split would fall. */
export const EVENTS = `id,k,v,note\n${lines((id) => `${id},${id % 50 ? `k${(id * 7919) % 97}` : ''},${(id * 31) % 1000}.5,"é\n1,""2"",3\n\n${id % 3}"\n`)}`;
