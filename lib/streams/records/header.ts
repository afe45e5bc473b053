// Remembers a table's order of columns on its records. An object lists a name such as `2024` before all others, so the
// position of a column could not otherwise be told.

/** Its constructor returns the object that it is given, so a subclass adds its private fields to that object. */
class Stamp {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: the only way to give a plain object a field that nobody sees
    return target as Stamp;
  }
}

class HeaderStamp extends Stamp {
  readonly #header: readonly string[];

  constructor(record: object, header: readonly string[]) {
    super(record);
    this.#header = header;
  }

  static read(record: object): readonly string[] | undefined {
    return #header in record ? record.#header : undefined;
  }
}

export function withHeader<T extends object>(record: T, header: readonly string[]): T {
  new HeaderStamp(record, header);
  return record;
}

export function headerOf(record: object): readonly string[] | undefined {
  return HeaderStamp.read(record);
}
