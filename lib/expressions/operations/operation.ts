// What every operator, function and conversion is.
import { ValueError } from '../../formats/scan/row-program.ts';
import { MB } from '../../sizes.ts';
import { Cell, type Type, type Value } from '../values/value.ts';

export interface Operation {
  /** A parameter of the type text is given a string. One of the type cell is given a `Cell` or a string. */
  readonly parameters: readonly Type[];
  readonly result: Type;
  /** The definition. The kernel gives the same answer, or leaves the row's instruction to this. Throws a `ValueError` for bad data. */
  run(...operands: never[]): Value;
  /** The kernel's instruction, if it has one. */
  readonly opcode?: number;
  /** The instruction's argument, or what makes the table that the argument points to. */
  readonly argument?: number | (() => Uint8Array);
  /** Without this, the result is null if any operand is. */
  readonly takesNull?: boolean;
  /** A larger operand never gives a smaller result, so bounds on the one give bounds on the other. */
  readonly isMonotonic?: boolean;
  /** Throws a `ValueError` if the operands that are constants can never work. The others are undefined. */
  checkConstants?(...operands: never[]): void;
  /** The most steps that `run` can take, where that is not in proportion to the operands. Throws what `run` would throw. */
  stepsFor?(...operands: never[]): number;
}

/** No operation makes a longer text in JavaScript, where `replace` within `replace` could otherwise take all the memory. */
const MAX_TEXT = 32 * MB;

export function checkLength(length: number): void {
  if (length > MAX_TEXT) throw new ValueError('gives a text of more than 32 MB');
}

/** Makes operands what `run` takes. Returns false if a null among them settles the result. */
function prepare(operation: Operation, operands: Value[]): boolean {
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (operand === null && !operation.takesNull) return false;
    if (operand instanceof Cell && operation.parameters[index] === 'text') operands[index] = operand.text;
  }
  return true;
}

/** Runs an operation. It may overwrite `operands`. */
export function apply(operation: Operation, operands: Value[]): Value {
  return prepare(operation, operands) ? operation.run(...(operands as never[])) : null;
}

/** A call of more steps than this may take long enough to keep a signal waiting. */
export const MAX_STEPS = 1 << 23;

/** The most steps that `apply` can take, or 0 if that is of no concern. It may overwrite `operands`. */
export function stepsOf(operation: Operation, operands: Value[]): number {
  return operation.stepsFor && prepare(operation, operands) ? operation.stepsFor(...(operands as never[])) : 0;
}
