export { locateCells, splitCells } from './csv';
export { isCanonicalJson, locateMembers } from './json';
