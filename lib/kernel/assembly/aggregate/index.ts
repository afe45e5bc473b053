export { combineRows } from './combine';
export { mergeStates, printGroup } from './state';
