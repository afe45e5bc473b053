// The tree of a nested column, with the levels that the format gives to its parts.
import type { Heap } from '../../kernel/heap.ts';
import type { ScalarType } from './column-type.ts';
import * as L from './layout/index.ts';
import type { ValueType } from './value-type.ts';

/** As `NODE_KIND` and its neighbours have it. A flat column is one leaf. */
export interface SchemaNode {
  kind: number;
  name: string;
  definition: number;
  repetition: number;
  children: SchemaNode[];
  leaf?: { scalar: ScalarType; type: ValueType };
}

export type LeafNode = Required<SchemaNode>;

export function leavesOf(node: SchemaNode): LeafNode[] {
  return node.leaf ? [node as LeafNode] : node.children.flatMap(leavesOf);
}

export interface NodePlacement {
  /** The address that stands for the first leaf, and how far apart those are. */
  leaves: number;
  stride: number;
  spell(name: string): string;
  /** Gives zeroed room that the caller will free. */
  allocate(size: number): number;
}

/** Copies a tree to the heap, and returns the address of its root. */
export function placeNodes(heap: Heap, root: SchemaNode, { leaves, stride, spell, allocate }: NodePlacement): number {
  let nextLeaf = leaves;
  function place(node: SchemaNode): number {
    const name = Buffer.from(spell(node.name));
    const at = allocate(L.NODE_BYTES + name.length);
    heap.set(at, L.NODE_KIND, node.kind);
    heap.set(at, L.NODE_DEFINITION, node.definition);
    heap.set(at, L.NODE_REPETITION, node.repetition);
    heap.set(at, L.NODE_NAME, at + L.NODE_BYTES);
    heap.set(at, L.NODE_NAME_SIZE, name.length);
    heap.write(at + L.NODE_BYTES, name);
    heap.set(at, L.NODE_LEAVES, nextLeaf);
    if (node.leaf) nextLeaf += stride;
    let link = at + L.NODE_CHILD;
    for (const child of node.children.map(place)) {
      heap.set(link, 0, child);
      link = child + L.NODE_SIBLING;
    }
    heap.set(at, L.NODE_LEAVES_END, nextLeaf);
    return at;
  }
  return place(root);
}
