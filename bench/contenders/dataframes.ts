// The peers that are DataFrame libraries. Each has a Python program that is given the job as JSON.
import os from 'node:os';
import { join } from 'node:path';
import { MB } from '../goals.ts';
import type { Job } from '../job.ts';
import { type Command, OUT, outputOf, TMP } from '../measure.ts';
import { type Peer, pipVersion, RESULT, THREADS, UNSUPPORTED } from './contender.ts';
import { pythonProgram } from './programs.ts';

function describe(job: Job): string {
  const right = 'right' in job ? job.right.path : undefined;
  return JSON.stringify({ ...job, input: job.input.path, right, out: job.kind === 'partition' ? OUT : join(OUT, RESULT) });
}

export function polars(python: string): Peer {
  return {
    name: 'Polars',
    version: pipVersion(python, 'polars'),
    command: (job) => ({ argv: [python, pythonProgram('polars'), describe(job)], env: { POLARS_MAX_THREADS: String(THREADS) } }),
  };
}

export function spark(python: string): Peer {
  const settings = {
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.driver.memory': `${Math.floor(os.totalmem() / 2 / MB)}m`,
    'spark.ui.enabled': false,
    'spark.local.dir': TMP,
    // The default of 200 is meant for a cluster.
    'spark.sql.shuffle.partitions': 4 * THREADS,
  };
  const command = (job: Job): Command | string => {
    if (job.kind !== 'partition') return UNSUPPORTED;
    const home = outputOf(python, '-c', 'import pyspark; print(pyspark.__path__[0])') ?? '';
    const conf = Object.entries(settings).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);
    // spark-submit becomes the JVM, so the JVM is the process whose memory is measured.
    return {
      argv: [join(home, 'bin/spark-submit'), '--master', `local[${THREADS}]`, ...conf, pythonProgram('spark'), describe(job)],
      env: { SPARK_HOME: home, SPARK_LOCAL_IP: '127.0.0.1', PYSPARK_PYTHON: python },
    };
  };
  return { name: 'Spark', version: pipVersion(python, 'pyspark'), command };
}
