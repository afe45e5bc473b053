// Lays terms out as a list of instructions on registers. JavaScript and the kernel run the same list.
import type { Operation } from './operations/operation.ts';
import { AND, COPY, OR } from './operations/operators.ts';
import { type Call, type Choice, conjunctsOf, type Place, type Sequence, type Shared, type Term, termsOf } from './terms.ts';
import type { Value } from './values/value.ts';

/** A register's number, or a constant. */
export type Operand = number | { value: Value };

export interface CallInstruction {
  kind: 'call';
  target: number;
  operation: Operation;
  operands: Operand[];
  /** Set unless the operation cannot fail. */
  place?: Place;
}

export interface Jump {
  kind: 'jump';
  when: 'always' | 'true' | 'false' | 'notTrue' | 'notNull';
  operand: Operand;
  /** The index of the instruction to go on with. */
  to: number;
}

export type Instruction =
  | CallInstruction
  | Jump
  | { kind: 'load'; target: number; input: number }
  /** Ends the row, which is dropped, unless the operand is true. */
  | { kind: 'require'; operand: Operand };

const STOPS = { and: 'false', or: 'true', coalesce: 'notNull' } as const;

export class Code {
  readonly instructions: Instruction[] = [];
  registerCount: number;
  /** Registers that hold a value which has one use, and those of them that are free again. */
  readonly #temporaries = new Set<Operand>();
  readonly #free: number[] = [];
  readonly #sharedRegisters = new Map<Shared, number>();
  /** The shared terms that have been evaluated on every path to the next instruction, and the same in order. */
  readonly #ready = new Map<Term, Operand>();
  readonly #readyOrder: Term[] = [];

  /** The first `reserved` registers are left to the caller. */
  constructor(reserved = 0) {
    this.registerCount = reserved;
  }

  /** Adds the code that drops a row for which the condition is not true. */
  require(condition: Term): void {
    for (const conjunct of conjunctsOf(condition)) {
      const operand = this.evaluate(conjunct);
      this.instructions.push({ kind: 'require', operand });
      this.#release(operand);
    }
  }

  /**
   * Adds the code of a term, and returns where its value is. The computed columns that it needs come first and in order:
   * were one evaluated in a branch, every other branch would need its own copy of that code.
   */
  evaluate(term: Term): Operand {
    const needed = [...termsOf(term, (part) => this.#ready.has(part))].filter(
      (part): part is Shared => part.kind === 'shared' && part.assignment !== undefined,
    );
    for (const column of needed.sort((a, b) => Number(a.assignment) - Number(b.assignment))) this.#emit(column);
    return this.#emit(term);
  }

  #temporary(): number {
    const register = this.#free.pop() ?? this.registerCount++;
    this.#temporaries.add(register);
    return register;
  }

  #release(operand: Operand): void {
    if (this.#temporaries.delete(operand)) this.#free.push(operand as number);
  }

  /** `target` is where the value is to go, if it has to be put somewhere. */
  #emit(term: Term, target?: number): Operand {
    switch (term.kind) {
      case 'constant':
        return term;
      case 'input': {
        const register = target ?? this.#temporary();
        this.instructions.push({ kind: 'load', target: register, input: term.input });
        return register;
      }
      case 'shared':
        return this.#ready.get(term) ?? this.#emitShared(term);
      case 'call':
        return this.#emitCalls(term, target);
      case 'case':
        return this.#emitChoice(term, target ?? this.#temporary());
      default:
        return this.#emitSequence(term, target ?? this.#temporary());
    }
  }

  #emitInto(term: Term, target: number): void {
    const operand = this.#emit(term, target);
    if (operand !== target) this.instructions.push({ kind: 'call', target, operation: COPY, operands: [operand] });
  }

  #emitShared(shared: Shared): Operand {
    const register = this.#sharedRegisters.get(shared) ?? this.registerCount++;
    this.#sharedRegisters.set(shared, register);
    const operand = this.#emit(shared.term, register);
    this.#ready.set(shared, operand);
    this.#readyOrder.push(shared);
    return operand;
  }

  /** Forgets the shared terms from this one on, because some path skips their code. */
  #forgetFrom(count: number): void {
    for (const term of this.#readyOrder.splice(count)) this.#ready.delete(term);
  }

  /** Follows first operands in a loop, since `a + b + ...` is as deep as it is long. */
  #emitCalls(outermost: Call, finalTarget?: number): Operand {
    const calls: Call[] = [];
    let innermost: Term = outermost;
    for (; innermost.kind === 'call'; innermost = innermost.operands[0] as Term) calls.push(innermost);
    let result = this.#emit(innermost);
    for (const call of calls.reverse()) {
      const operands = [result, ...call.operands.slice(1).map((operand) => this.#emit(operand))];
      for (const operand of operands) this.#release(operand);
      const target = (call === outermost ? finalTarget : undefined) ?? this.#temporary();
      this.instructions.push({ kind: 'call', target, operation: call.operation, operands, place: call.place });
      result = target;
    }
    return result;
  }

  #jump(when: Jump['when'], operand: Operand): Jump {
    const jump: Jump = { kind: 'jump', when, operand, to: 0 };
    this.instructions.push(jump);
    return jump;
  }

  #land(jumps: readonly Jump[]): void {
    for (const jump of jumps) jump.to = this.instructions.length;
  }

  #emitSequence({ kind, operands }: Sequence, target: number): Operand {
    this.#emitInto(operands[0] as Term, target);
    const certain = this.#readyOrder.length;
    const exits = operands.slice(1).map((term) => {
      const exit = this.#jump(STOPS[kind], target);
      if (kind === 'coalesce') {
        this.#emitInto(term, target);
        return exit;
      }
      const operand = this.#emit(term);
      this.instructions.push({ kind: 'call', target, operation: kind === 'and' ? AND : OR, operands: [target, operand] });
      this.#release(operand);
      return exit;
    });
    this.#land(exits);
    this.#forgetFrom(certain);
    return target;
  }

  #emitChoice({ branches, otherwise }: Choice, target: number): Operand {
    let certain: number | undefined;
    const exits = branches.map(({ test, result }) => {
      const truth = this.#emit(test);
      const tested = this.#readyOrder.length;
      certain ??= tested;
      const next = this.#jump('notTrue', truth);
      this.#release(truth);
      this.#emitInto(result, target);
      this.#forgetFrom(tested);
      const exit = this.#jump('always', target);
      this.#land([next]);
      return exit;
    });
    this.#emitInto(otherwise, target);
    this.#land(exits);
    this.#forgetFrom(certain as number);
    return target;
  }
}
