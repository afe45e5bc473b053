export { addToFilter, keepSeen, keepSuspects } from './filter';
export { dropListed, hashKeys, invertOrdinals, keepSurplus, useOrdinalKeys, useValuesAsKeys } from './keys';
export { keepFirstRows, keepLastRows, keepLiveRows } from './table';
