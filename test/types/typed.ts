type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Compiles only if the type is exactly the one asked for, so `any` fails. */
export declare function typed<Wanted>(): <Given>(value: Given, ...same: Same<Wanted, Given> extends true ? [] : [never]) => void;
