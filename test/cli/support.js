// What the tests of the command share: a table, and what this machine lets them try.
import { spawnSync } from 'node:child_process';

export const SMALL = 'k,v\nb,1\na,2\n,3\nb,4\n';

/** Far more than a pipe holds. Its keys are all different. */
export const numbers = (count = 200_000) => `k,v\n${Array.from({ length: count }, (_, n) => `${n},${n % 7}\n`).join('')}`;

/** Test options that skip the test unless a line of bash succeeds. */
export const needs = (line) => ({ skip: spawnSync('bash', ['--norc', '-c', line]).status === 0 ? false : `needs: ${line}` });

export const LINUX = { skip: process.platform !== 'linux' };
