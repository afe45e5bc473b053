/** What the streams ask about rows that they pass to each other as text. */
export interface LinesKernel {
  locateCells(rows: number, count: number, column: number, spans: number): void;
  locateMembers(rows: number, count: number, name: number, nameSize: number, spans: number): void;
  splitCells(split: number, rows: number, count: number): number;
  isCanonicalJson(line: number, size: number, scratch: number): boolean;
}
