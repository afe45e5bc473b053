// Starting real Spark, on loopback only, and asking it and DuckDB questions.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const MINUTES = 60_000;

const CONF = [
  'spark.ui.enabled=false',
  'spark.driver.host=127.0.0.1',
  'spark.driver.bindAddress=127.0.0.1',
  'spark.sql.session.timeZone=UTC',
].flatMap((setting) => ['--conf', setting]);

/** The options with which a scratch folder runs anything that starts Spark. */
export function sparkSettings(folder) {
  const { PATH, HOME, JAVA_HOME } = process.env;
  // These JVMs live for seconds, so the optimising compiler would only take time. Java names files by the locale.
  const java = { JAVA_HOME, JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC', LC_ALL: 'C.UTF-8' };
  const spark = { SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_DIRS: folder.tmp };
  return { env: { PATH, HOME, ...java, ...spark }, timeout: 10 * MINUTES };
}

export function onSpark(master, ...conf) {
  return ['--engine', 'spark', '--master', master, ...CONF, ...conf.flatMap((setting) => ['--conf', setting])];
}

/**
 * Puts `{ name: [function, ...arguments] }` to the functions of oracle.py, and returns `{ name: answer }`.
 * Spark takes seconds to start, so a test asks everything at once.
 */
export function ask(folder, questions) {
  folder.write({ 'questions.json': JSON.stringify(questions) });
  const args = ['--master', 'local[2]', ...CONF, fileURLToPath(new URL('oracle.py', import.meta.url))];
  const settings = { ...sparkSettings(folder), cwd: folder.cwd, encoding: 'utf8', maxBuffer: 2 ** 30 };
  const { status, stdout, stderr } = spawnSync('spark-submit', args, settings);
  if (status !== 0) throw new Error(`oracle.py failed:\n${stdout.slice(-4000)}\n${stderr.slice(-2000)}`);
  return JSON.parse(folder.read('answers.json'));
}

/** For results that have no order. */
export function sorted(rows) {
  return rows.map((row) => JSON.stringify(row)).sort();
}

// biome-ignore format: a line for each kind
export const AWKWARD = [
  'a', 'ab', 'abc', 'abcd', 'abcde', 'Spark', 'polygenelubricants', '007', '7', '-1.50', 'true',
  'é', 'e\u0301', 'ß', '天地', '😀', 'x😀y', '\u00a0nbsp',
  ' lead', 'trail ', 'a b', 'tab\there', 'two\nlines', 'a,b', 'a;b', 'say "hi"', '"', "it's", 'back\\slash', 'ends\\',
  'a/b', 'k=v', '100%', '%41', 'a+b', '#1', 'a:b', '*?', '{[x]}', '^', '<|>', '.', '..', '_x', '\x01', '\x7f',
  'null', 'NULL',
];
