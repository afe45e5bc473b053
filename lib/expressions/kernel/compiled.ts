// Expressions assembled for the kernel, and the host's side of the instructions that the kernel leaves to JavaScript.
import type { CompiledExpressions, ExpressionContext, ExpressionFault } from '../../formats/scan/row-program.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as X from '../../kernel/layout/expression.ts';
import * as L from '../../kernel/layout/index.ts';
import { type InferredColumn, orderFlags } from '../../keys/steps.ts';
import { KB } from '../../sizes.ts';
import { type CallInstruction, Code, type Instruction, type Jump, type Operand } from '../code.ts';
import { BadRow, execute } from '../interpreter.ts';
import { apply, MAX_STEPS, stepsOf } from '../operations/operation.ts';
import type { ResolvedExpressions } from '../resolve.ts';
import { compareTexts, type Scalar, type Type } from '../values/value.ts';
import { ConstantPool } from './constants.ts';
import { type CellRange, leadingRanges } from './prefilter.ts';
import { SlowCalls } from './slow-calls.ts';
import { readValue, type TextStore, writeValue } from './values.ts';

/** The room that a frame starts with for the texts of one row. A scan that needs more asks for it. */
const TEXT_ROOM = 16 * KB;

/** The types of value on which each jump is taken, as bits. */
const JUMP_TYPES: Record<Jump['when'], number> = {
  always: ~0,
  true: 1 << X.IS_TRUE,
  false: 1 << X.IS_FALSE,
  notTrue: ~(1 << X.IS_TRUE),
  notNull: ~(1 << X.IS_NULL_VALUE),
};

function outputForm(type: Type, hasComma: boolean): number {
  if (type === 'cell') return X.AS_IT_IS;
  if (type === 'number' && hasComma) return X.AS_COMMA_NUMBER;
  return type === 'number' || type === 'boolean' ? X.AS_TOKEN : X.AS_STRING;
}

export class KernelExpressions implements CompiledExpressions {
  readonly address: number;
  readonly frameBytes: number;
  fault: ExpressionFault | undefined;
  readonly #heap: Heap;
  readonly #pool: ConstantPool;
  readonly #instructions: readonly Instruction[];
  /** The address of the first instruction. */
  readonly #start: number;
  /** The addresses of what stands for each input column, and for the column of a computed text. */
  readonly #inputs: number[];
  readonly #textColumn: number;
  readonly #columns: ReadonlyMap<number, InferredColumn>;
  /** The flags that give each computed number's decimal mark. */
  readonly #marks = new Map<string, number>();
  /** The value that the host gives the kernel, and its text. */
  readonly #answer: number;
  readonly #answerText: Region;
  #slowCalls: SlowCalls | undefined;

  /** `commas` says for each output whether a number in it has a decimal comma. */
  constructor(heap: Heap, expressions: ResolvedExpressions, context: ExpressionContext, commas: readonly boolean[]) {
    const { inputs, outputs, filter, reader } = expressions;
    this.#heap = heap;
    this.#pool = new ConstantPool(heap);
    this.#answer = this.#pool.allocate(X.VALUE_BYTES);
    this.#answerText = new Region(heap);
    this.#textColumn = this.#writeColumn(reader.textColumn, [L.NO_CELL, L.NO_CELL]);
    this.#inputs = inputs.map((column) => this.#writeColumn(column, context.cellsOf(column.column)));
    this.#columns = new Map(inputs.map((column, index) => [this.#inputs[index] as number, column]));

    const code = new Code(outputs.length);
    if (filter && !context.unfiltered) code.require(filter);
    const texts = outputs.map(({ text }) => code.evaluate(text));
    const count = code.instructions.length;
    const codeSize = (count + outputs.length + 1) * X.INSTRUCTION_BYTES;
    this.#instructions = code.instructions;
    this.#start = this.#pool.allocate(codeSize);
    for (const [index, instruction] of code.instructions.entries()) this.#assemble(index, instruction);
    for (const [index, { field, term }] of outputs.entries()) {
      this.#write(
        count + index,
        X.OUTPUT,
        index * X.VALUE_BYTES,
        [texts[index] as Operand],
        outputForm(term.type, commas[index] === true),
      );
      if (term.type === 'number') this.#marks.set(field, commas[index] ? L.FLAG_COMMA : 0);
    }
    this.#write(count + outputs.length, X.KEEP, 0, [], 0);

    const nulls = reader.nulls.length > 0 ? this.#pool.value(reader.nulls.toSorted(compareTexts), this.#textColumn) : 0;
    this.frameBytes = code.registerCount * X.VALUE_BYTES + TEXT_ROOM;
    this.address = this.#pool.allocate(X.EXPRESSIONS_BYTES);
    heap.set(this.address, X.EXPRESSIONS_CODE, this.#start);
    heap.set(this.address, X.EXPRESSIONS_CODE_SIZE, codeSize);
    heap.set(this.address, X.EXPRESSIONS_REGISTER_BYTES, code.registerCount * X.VALUE_BYTES);
    heap.set(this.address, X.EXPRESSIONS_NULLS, nulls);
    heap.set(this.address, X.EXPRESSIONS_TEXT_COLUMN, this.#textColumn);
    this.#writePrefilter(filter && !context.unfiltered ? leadingRanges(filter, expressions) : []);
  }

  /** The tests end before the first whose column is not in the row. */
  #writePrefilter(ranges: readonly CellRange[]): void {
    const heap = this.#heap;
    let test = this.#pool.allocate(ranges.length * X.TEST_BYTES);
    heap.set(this.address, X.EXPRESSIONS_TESTS, test);
    for (const { input, isNumber, low, high } of ranges) {
      const cell = heap.get(this.#inputs[input] as number, L.STEP_CELL);
      if (cell < 0) break;
      heap.set(test, X.TEST_CELL, cell);
      heap.set(test, X.TEST_IS_NUMBER, Number(isNumber));
      heap.view.setBigInt64(test + X.TEST_LOW, low, true);
      heap.view.setBigInt64(test + X.TEST_SPAN, high - low, true);
      test += X.TEST_BYTES;
    }
    heap.set(this.address, X.EXPRESSIONS_TESTS_END, test);
  }

  /** A column is laid out as a step that reads it as a number, so that the kernel's readers of cells can take it. */
  #writeColumn(column: InferredColumn, [cell, fallback]: [number, number]): number {
    const step = this.#pool.allocate(L.STEP_BYTES);
    this.#heap.set(step, L.STEP_CELL, cell);
    this.#heap.set(step, L.STEP_FALLBACK, fallback);
    // A cell has been checked for null words when it was loaded, and a computed text has not.
    this.#heap.set(step, L.STEP_FLAGS, orderFlags(column) | (cell === L.NO_CELL ? L.FLAG_NO_SHORTCUT : 0));
    return step;
  }

  #addressOf(index: number): number {
    return this.#start + index * X.INSTRUCTION_BYTES;
  }

  #write(index: number, opcode: number, target: number, operands: readonly Operand[], argument: number): void {
    const heap = this.#heap;
    const at = this.#addressOf(index);
    const [a = ~0, b = a, c = a] = operands.map((operand) =>
      typeof operand === 'number' ? ~(operand * X.VALUE_BYTES) : this.#pool.value(operand.value, this.#textColumn),
    );
    heap.set(at, X.INSTRUCTION_OPCODE, opcode);
    heap.set(at, X.INSTRUCTION_TARGET, target);
    heap.set(at, X.INSTRUCTION_A, a);
    heap.set(at, X.INSTRUCTION_B, b);
    heap.set(at, X.INSTRUCTION_C, c);
    heap.set(at, X.INSTRUCTION_ARGUMENT, argument);
  }

  #assemble(index: number, instruction: Instruction): void {
    if (instruction.kind === 'require') {
      this.#write(index, X.REQUIRE, 0, [instruction.operand], 0);
    } else if (instruction.kind === 'jump') {
      this.#write(index, X.JUMP, this.#addressOf(instruction.to), [instruction.operand], JUMP_TYPES[instruction.when]);
    } else if (instruction.kind === 'load') {
      this.#write(index, X.LOAD, instruction.target * X.VALUE_BYTES, [], this.#inputs[instruction.input] as number);
    } else {
      const { opcode = X.CALL_HOST, argument = 0 } = instruction.operation;
      const immediate = typeof argument === 'number' ? argument : this.#pool.table(argument);
      this.#write(index, opcode, instruction.target * X.VALUE_BYTES, instruction.operands, immediate);
    }
  }

  readonly #storeAnswerText: TextStore = (text) => {
    const size = this.#answerText.putText(text);
    return [this.#answerText.at, size];
  };

  run(address: number, frame: number): number {
    const heap = this.#heap;
    const instruction = this.#instructions[(address - this.#start) / X.INSTRUCTION_BYTES] as CallInstruction;
    const operands = instruction.operands.map((operand) =>
      typeof operand === 'number' ? readValue(heap, frame + operand * X.VALUE_BYTES, this.#columns) : operand.value,
    );
    try {
      const steps = execute(instruction, operands, stepsOf);
      const slowCalls = steps > MAX_STEPS ? (this.#slowCalls ??= new SlowCalls()) : undefined;
      const result = slowCalls?.isUsable
        ? slowCalls.resultOf(address, instruction.operation, operands)
        : execute(instruction, operands, apply);
      if (result === undefined) heap.set(this.#answer, X.VALUE_TYPE, X.IS_PENDING);
      else writeValue(heap, this.#answer, result as Scalar | null, this.#textColumn, this.#storeAnswerText);
      heap.set(this.#answer, X.ANSWER_STEPS, Math.min(steps, MAX_STEPS));
      return this.#answer;
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      this.fault = error;
      return 0;
    }
  }

  flagsFor({ field = '', flags = 0 }: { field?: string; flags?: number }): number {
    const mark = this.#marks.get(field);
    return mark === undefined ? flags : (flags & ~(L.FLAG_COMMA | L.FLAG_DOUBTFUL | L.FLAG_NULLS)) | mark;
  }

  free(): void {
    this.#pool.free();
    this.#answerText.free();
    this.#slowCalls?.close();
  }
}
