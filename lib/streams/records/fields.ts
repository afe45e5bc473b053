/** A CSV row has a string for each column; a JSON record has whatever it has. */
// biome-ignore lint/suspicious/noExplicitAny: as with JSON.parse, the caller knows the fields
export type Fields = Record<string, any>;
