export { combineRows } from './combine';
export { closeLastGroup, finishGroups } from './final';
export { printGroups } from './print';
