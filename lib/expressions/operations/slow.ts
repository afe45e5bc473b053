// The operations whose time can be the product of their operands' sizes.
import { FUNCTIONS } from './functions.ts';
import { LIKE } from './like.ts';
import type { Operation } from './operation.ts';

export const SLOW_OPERATIONS: readonly Operation[] = [
  LIKE,
  ...Object.values<Operation>(FUNCTIONS).filter(({ stepsFor }) => stepsFor),
];
