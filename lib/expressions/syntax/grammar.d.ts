// The build compiles a grammar to a module with this function. `options` is at hand in the grammar's actions.
declare module '*.peggy' {
  export function parse(text: string, options: object): unknown;
}
