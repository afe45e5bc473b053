// Runs code in JavaScript: on objects, on what is known of a file, and for the instructions that the kernel leaves.
import { quoted } from '../errors.ts';
import { type ExpressionFault, ValueError } from '../formats/scan/row-program.ts';
import { type CallInstruction, Code, type Jump, type Operand } from './code.ts';
import { apply, type Operation } from './operations/operation.ts';
import type { Term } from './terms.ts';
import { Cell, type Value } from './values/value.ts';

/** Thrown for a row that is bad data. Like `ValueError`, it has no stack trace to build. */
export class BadRow implements ExpressionFault {
  readonly reason: string;
  readonly column?: string;
  readonly value: string;

  /** The subject is a cell if the operation was given one, and else the part of the expression that failed. */
  constructor({ place, operation }: CallInstruction, operand: Value | undefined, error: ValueError) {
    this.value = String(operand);
    const isReading = operation.parameters.length === 1 && operand instanceof Cell;
    if (isReading) this.column = operand.column.column;
    const where = isReading
      ? `column ${quoted(operand.column.column)}`
      : `${place?.source.flag} ${quoted(place?.source.text ?? '')}`;
    this.reason = `${quoted(this.value)} in ${where} ${error.reason}`;
  }
}

/** Gives an instruction's operation and operands to `apply` or the like. Throws a `BadRow` for bad data. */
export function execute<T>(
  instruction: CallInstruction,
  operands: Value[],
  call: (operation: Operation, operands: Value[]) => T,
): T {
  const [first] = operands;
  try {
    return call(instruction.operation, operands);
  } catch (error) {
    throw error instanceof ValueError ? new BadRow(instruction, first, error) : error;
  }
}

const JUMPS: Record<Jump['when'], (value: Value) => boolean> = {
  always: () => true,
  true: (value) => value === true,
  false: (value) => value === false,
  notTrue: (value) => value !== true,
  notNull: (value) => value !== null,
};

/** Gives the cell of the input column with this number. */
export type InputReader<Row> = (row: Row, input: number) => Cell | null;

/** Returns what runs the code on a row, and gives the value of `result`, or false if the code drops the row. */
function runnerOf<Row>(code: Code, result: Operand, cellOf: InputReader<Row>): (row: Row) => Value {
  const { instructions } = code;
  const registers: Value[] = Array(code.registerCount).fill(null);
  const read = (operand: Operand): Value => (typeof operand === 'number' ? (registers[operand] as Value) : operand.value);
  return (row) => {
    let next = 0;
    for (let instruction = instructions[next++]; instruction; instruction = instructions[next++]) {
      if (instruction.kind === 'call')
        registers[instruction.target] = execute(instruction, instruction.operands.map(read), apply);
      else if (instruction.kind === 'load') registers[instruction.target] = cellOf(row, instruction.input);
      else if (instruction.kind === 'jump') next = JUMPS[instruction.when](read(instruction.operand)) ? instruction.to : next;
      else if (read(instruction.operand) !== true) return false;
    }
    return read(result);
  };
}

export function evaluatorOf<Row>(term: Term, cellOf: InputReader<Row>): (row: Row) => Value {
  const code = new Code();
  return runnerOf(code, code.evaluate(term), cellOf);
}

/** As `--where` does, it stops at the first operand of an `and` that is not true. */
export function filterOf<Row>(condition: Term, cellOf: InputReader<Row>): (row: Row) => boolean {
  const code = new Code();
  code.require(condition);
  return runnerOf(code, { value: true }, cellOf) as (row: Row) => boolean;
}
