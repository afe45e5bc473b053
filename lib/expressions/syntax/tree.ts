// The syntax tree that the grammar builds.

export interface ColumnNode {
  kind: 'column';
  at: number;
  name: string;
  isQuoted: boolean;
}

export interface CallNode {
  kind: 'call';
  at: number;
  name: string;
  operands: Node[];
}

export interface CaseNode {
  kind: 'case';
  at: number;
  /** In `case x when 1 ...`, what each test is compared with. */
  operand?: Node;
  branches: { test: Node; result: Node }[];
  otherwise?: Node;
}

export interface LikeNode {
  kind: 'like';
  at: number;
  operand: Node;
  pattern: Node;
  escape?: Node;
  ignoresCase: boolean;
}

/** `at` is the offset in the source at which a node starts. */
export type Node =
  | ColumnNode
  | CallNode
  | CaseNode
  | LikeNode
  | { kind: 'text'; at: number; value: string }
  | { kind: 'number'; at: number; text: string }
  | { kind: 'truth'; at: number; value: boolean | null }
  | { kind: 'date' | 'timestamp' | 'not'; at: number; operand: Node }
  | { kind: 'signed'; at: number; sign: '+' | '-'; operand: Node }
  /** Binary operators of one precedence, applied from the left. */
  | { kind: 'chain'; at: number; first: Node; links: { operator: string; operand: Node }[] }
  | { kind: 'and' | 'or'; at: number; operands: Node[] }
  | { kind: 'is'; at: number; operand: Node; value: boolean | null }
  | { kind: 'in'; at: number; operand: Node; list: Node[] }
  | { kind: 'between'; at: number; operand: Node; low: Node; high: Node };
