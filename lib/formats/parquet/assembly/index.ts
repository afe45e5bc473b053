// The Parquet module: what `../module.ts` may call.
export { inflate, inflateSnappyPiece } from './inflate';
export { assemble } from './read/assemble';
export { decodeAll, indexDictionary, printStatistic } from './read/decode';
export { interleave } from './read/interleave';
export { encodeChunks } from './write/encode';
export { putColumnChunk, putPageHeader } from './write/headers';
export { parseSlice } from './write/slice';
export { splitRows } from './write/split';
export { surveySlice } from './write/survey';
