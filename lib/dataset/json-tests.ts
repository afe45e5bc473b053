// Small predicates that combine into a check of parsed JSON.

export type Test = (value: unknown) => boolean;

export const isText: Test = (value) => typeof value === 'string';
export const isFlag: Test = (value) => typeof value === 'boolean';
export const isCount: Test = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
export const among =
  (...choices: readonly unknown[]): Test =>
  (value) =>
    choices.includes(value);
export const orNull =
  (test: Test): Test =>
  (value) =>
    value === null || test(value);
export const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
export const someOf =
  (test: Test): Test =>
  (value) =>
    listOf(test)(value) && (value as unknown[]).length > 0;
export const matching =
  (pattern: RegExp): Test =>
  (value) =>
    typeof value === 'string' && pattern.test(value);
export const having = (tests: Record<string, Test>): Test => {
  const fields = Object.entries(tests);
  return (value) => typeof value === 'object' && value !== null && fields.every(([name, test]) => test(Reflect.get(value, name)));
};
