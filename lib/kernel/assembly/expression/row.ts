// The scanner's side of expressions: evaluates them on the row in hand, and reads the computed cells.
import * as L from '../../layout';
import * as X from '../../layout/expression';
import { COMMA, copy, find, get, set } from '../bytes';
import { normalise } from '../host';
import { POINT } from '../keys/number';
import { KIND_NULL, useText } from '../scan/cell';
import { canCallHost, expressions, program } from '../scan/program';
import { beginLoading, loadCell } from './cells';
import { compareTexts, setOutcome } from './compare';
import * as F from './frame';
import { evaluate } from './instructions';
import { areNarrow, compareNarrow } from './numbers';
import { beginPrefilter, isRuledOut } from './prefilter';
import { startsWith } from './text';
import { addWork, isOverworked, resetWork } from './work';

/** Why the last row was not kept: `STATUS_OK` if the filter dropped it, else the status that stops the scan. */
export let stopStatus = 0;
export let stopDetail = 0;

/** The texts made for one row may take twice `--max-record`, and this much more. */
const SPARE_TEXT_ROOM = 4 << 20;
/** The work of a call to the host, and of each byte of its row and each step of its pattern. */
const HOST_WORK = 2048;
const HOST_STEP_WORK = 32;

let task = 0;
/** The scanner's fast loop keeps the host from its steps, whose notices name lines. An instruction gives none. */
let mayCallHost = false;
/** Whether the host is still working on an instruction of the row in hand. */
let isWaiting = false;
/** The size of the computed cells of the row in hand. */
let outputSize: i64 = 0;

export function beginExpressions(address: i32): void {
  task = address;
  mayCallHost = canCallHost;
  F.useFrame(expressions, get(task, L.SCAN_FRAME), get(task, L.SCAN_FRAME_END));
  beginLoading();
  beginPrefilter();
  resetWork();
}

function stop(status: i32, detail: i32): bool {
  stopStatus = status;
  stopDetail = detail;
  return false;
}

function operandOf(instruction: i32, offset: i32): i32 {
  const operand = get(instruction, offset);
  const isRegister = operand >> 31;
  return (operand ^ isRegister) + (F.frame & isRegister);
}

/** Moves a value's text to the frame. */
function copyText(value: i32): bool {
  if (!F.hasRoom(F.sizeOf(value))) return false;
  set(value, X.VALUE_TEXT, F.keep(copy(F.top, F.startOf(value), F.sizeOf(value))));
  return true;
}

function output(target: i32, value: i32, form: i32): bool {
  if (F.typeOf(value) === X.IS_NULL_VALUE) return F.setCell(target, X.IS_CELL + KIND_NULL, 0, F.top, 0);
  let type = form === X.AS_TOKEN ? X.IS_TOKEN : X.IS_STRING;
  if (form === X.AS_IT_IS) type = F.typeOf(value);
  F.setCell(target, type, 0, F.startOf(value), F.sizeOf(value));
  outputSize += F.sizeOf(value);
  if (form !== X.AS_COMMA_NUMBER) return true;
  if (!copyText(target)) return false;
  store<u8>(find(F.startOf(target), F.endOf(target), POINT), COMMA);
  return true;
}

/** `decisive` is the truth that settles the result whatever the other operand is. */
function connect(target: i32, a: i32, b: i32, decisive: i32): bool {
  const left = F.typeOf(a);
  const right = F.typeOf(b);
  set(target, X.VALUE_TYPE, left === decisive || right === decisive ? decisive : min(left, right));
  return true;
}

function askHost(instruction: i32, target: i32, rowSize: i32): bool {
  const answer = mayCallHost ? normalise(L.ASK_INSTRUCTION, instruction, F.frame, 0) : 0;
  isWaiting = answer !== 0 && F.typeOf(answer) === X.IS_PENDING;
  if (answer === 0 || isWaiting) return false;
  addWork(HOST_WORK + (<i64>rowSize + get(answer, X.ANSWER_STEPS)) * HOST_STEP_WORK);
  F.copyValue(target, answer);
  return (F.typeOf(target) !== X.IS_STRING && F.typeOf(target) !== X.IS_WIDE_NUMBER) || copyText(target);
}

/** Stops the scan after an instruction that neither the kernel nor the host has evaluated. */
function stopShort(): bool {
  if (F.wanted === 0) return stop(isWaiting ? L.STATUS_PAUSED : L.STATUS_HOST, 0);
  const limit = 2 * <i64>get(program, L.PROGRAM_MAX_RECORD) + SPARE_TEXT_ROOM + get(expressions, X.EXPRESSIONS_REGISTER_BYTES);
  if (F.wanted > limit) return stop(L.STATUS_TOO_LARGE, 0);
  set(task, L.SCAN_FRAME_WANTED, <i32>F.wanted);
  return stop(L.STATUS_FULL, 0);
}

/** The scanner has made sure of room for what the row itself can grow to. The computed cells come on top of that. */
function checkRoom(out: i32, rowSize: i32): bool {
  if (outputSize > get(program, L.PROGRAM_MAX_RECORD)) return stop(L.STATUS_TOO_LARGE, 0);
  const room = (outputSize + rowSize) * get(program, L.PROGRAM_GROWTH) + get(program, L.PROGRAM_OVERHEAD);
  // Free JSON is first copied to the output, and what is asked for must hold that copy too.
  if (room > get(task, L.SCAN_OUT_END) - out) return stop(L.STATUS_FULL, <i32>min<i64>(room + rowSize, i32.MAX_VALUE));
  stopStatus = L.STATUS_OK;
  return true;
}

/** Evaluates an instruction that gives null if any operand is null, here or in the host. */
function evaluateStrictly(instruction: i32, target: i32, a: i32, b: i32, rowSize: i32): bool {
  const c = operandOf(instruction, X.INSTRUCTION_C);
  if (F.typeOf(a) * F.typeOf(b) * F.typeOf(c) === X.IS_NULL_VALUE) return F.setNull(target);
  const opcode = get(instruction, X.INSTRUCTION_OPCODE);
  if (inline.always(evaluate(opcode, target, a, b, c, get(instruction, X.INSTRUCTION_ARGUMENT)))) return true;
  return F.wanted === 0 && askHost(instruction, target, rowSize);
}

function runCode(out: i32, rowSize: i32): bool {
  if (isOverworked()) return stop(L.STATUS_PAUSED, 0);
  addWork(<i64>get(expressions, X.EXPRESSIONS_CODE_SIZE) * (1 + (rowSize >> 6)));
  F.forgetTexts();
  outputSize = 0;
  let isDone = true;
  for (let instruction = get(expressions, X.EXPRESSIONS_CODE); isDone; instruction += X.INSTRUCTION_BYTES) {
    const opcode = get(instruction, X.INSTRUCTION_OPCODE);
    const target = F.frame + get(instruction, X.INSTRUCTION_TARGET);
    const a = operandOf(instruction, X.INSTRUCTION_A);
    switch (opcode) {
      case X.KEEP:
        return checkRoom(out, rowSize);
      case X.REQUIRE:
        if (F.typeOf(a) !== X.IS_TRUE) return stop(L.STATUS_OK, 0);
        break;
      case X.JUMP:
        if ((get(instruction, X.INSTRUCTION_ARGUMENT) >> F.typeOf(a)) & 1) {
          instruction = get(instruction, X.INSTRUCTION_TARGET) - X.INSTRUCTION_BYTES;
        }
        break;
      case X.LOAD:
        isDone = inline.always(loadCell(target, get(instruction, X.INSTRUCTION_ARGUMENT)));
        break;
      case X.OUTPUT:
        isDone = output(target, a, get(instruction, X.INSTRUCTION_ARGUMENT));
        break;
      case X.COPY:
        F.copyValue(target, a);
        break;
      case X.AND:
      case X.OR:
        connect(target, a, operandOf(instruction, X.INSTRUCTION_B), opcode === X.AND ? X.IS_FALSE : X.IS_TRUE);
        break;
      case X.NOT:
        set(target, X.VALUE_TYPE, F.typeOf(a) === X.IS_NULL_VALUE ? X.IS_NULL_VALUE : X.IS_FALSE + X.IS_TRUE - F.typeOf(a));
        break;
      case X.IS_NULL:
        F.setTruth(target, F.typeOf(a) === X.IS_NULL_VALUE);
        break;
      default: {
        const b = operandOf(instruction, X.INSTRUCTION_B);
        // Filters mostly consist of these, which are spared a call.
        if (opcode === X.STARTS_WITH && F.typeOf(a) >= X.IS_STRING) {
          F.setTruth(target, inline.always(startsWith(a, b)));
        } else if (opcode === X.COMPARE_TEXTS && min(F.typeOf(a), F.typeOf(b)) >= X.IS_STRING) {
          setOutcome(target, inline.always(compareTexts(a, b)), get(instruction, X.INSTRUCTION_ARGUMENT));
        } else if (opcode === X.COMPARE_NUMBERS && areNarrow(a, b)) {
          setOutcome(target, inline.always(compareNarrow(a, b)), get(instruction, X.INSTRUCTION_ARGUMENT));
        } else {
          isDone = evaluateStrictly(instruction, target, a, b, rowSize);
        }
      }
    }
  }
  return stopShort();
}

/** Says whether the row is kept, with room for its output from `out` on. */
export function evaluateRow(out: i32, rowSize: i32): bool {
  return inline.always(isRuledOut()) ? stop(L.STATUS_OK, 0) : runCode(out, rowSize);
}

export function readComputedCell(index: i32): void {
  const value = F.frame + index * X.VALUE_BYTES;
  useText(F.typeOf(value) - X.IS_CELL, F.startOf(value), F.sizeOf(value));
}
