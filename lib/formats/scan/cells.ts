// Finds the cell that the kernel reads for each field of a program.
import * as L from '../../kernel/layout/index.ts';
import { isSelfDescribing } from '../schema.ts';
import type { Layout, Step } from './row-program.ts';

/** A JSON member that a program wants. `next` is the index after its last descendant. */
export interface Member {
  name: string;
  children: Map<string, Member>;
  index: number;
  next: number;
}

function memberAt(root: Member, path: readonly string[]): Member {
  let member = root;
  for (const name of path) {
    const child = member.children.get(name) ?? { name, children: new Map(), index: 0, next: 0 };
    member.children.set(name, child);
    member = child;
  }
  return member;
}

function flatten(parent: Member, list: Member[]): Member[] {
  for (const member of parent.children.values()) {
    member.index = list.push(member) - 1;
    member.next = flatten(member, list).length;
  }
  return list;
}

export interface CellMap {
  /** For each field of the input, its cell and the cell to fall back on. */
  ofField: Map<string, [number, number]>;
  /** The tree of JSON members, depth first. A member's index is its cell. */
  members: Member[];
}

export function findCells(layout: Layout, steps: readonly Step[]): CellMap {
  const { dialect, fields, pathFields, keysDropped, expressions, watchedFields = [] } = layout;
  const wanted = new Set([...steps.flatMap(({ field }) => field ?? []), ...(expressions?.inputs ?? []), ...watchedFields]);
  const ofField: CellMap['ofField'] = new Map();
  const constant = (field: string): number =>
    pathFields.includes(field) ? L.FIRST_CONSTANT - pathFields.indexOf(field) : L.NO_CELL;
  if (!isSelfDescribing(dialect)) {
    const indexes = new Map(fields.map((field, index) => [field, index]));
    for (const field of wanted) ofField.set(field, [indexes.get(field) ?? constant(field), L.NO_CELL]);
    return { ofField, members: [] };
  }
  const root: Member = { name: '', children: new Map(), index: 0, next: 0 };
  const lookups = [...wanted].map((field) => {
    const dotted = field.includes('.') && !pathFields.includes(field);
    return { field, named: memberAt(root, [field]), nested: dotted ? memberAt(root, field.split('.')) : undefined };
  });
  const members = flatten(root, []);
  for (const { field, named, nested } of lookups) {
    const fromPath = keysDropped && pathFields.includes(field);
    ofField.set(field, fromPath ? [constant(field), L.NO_CELL] : [named.index, nested?.index ?? constant(field)]);
  }
  return { ofField, members };
}
