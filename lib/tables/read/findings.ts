/**
 * What has been found out about the input by looking at it, such as a file's dialect or the bounds of ranges. Spark's driver
 * records its findings and hands them to the tasks, so that all of them plan the same job without looking again.
 */
export class Findings {
  #recorded: Map<string, unknown> | undefined;
  #prefix = '';

  /** The same findings, for a table that may read the same files as another in other ways. */
  under(name: string): Findings {
    const findings = new Findings();
    findings.#recorded = this.#recorded;
    findings.#prefix = `${this.#prefix}${name}: `;
    return findings;
  }

  /** Keeps every finding from now on, starting with these. */
  record(known: Iterable<[string, unknown]> = []): void {
    this.#recorded = new Map(known);
  }

  list(): [string, unknown][] {
    return [...(this.#recorded ?? [])];
  }

  /** Returns the finding of this name, and makes it if there is none. It must survive JSON. */
  async get<T>(name: string, find: () => T | Promise<T>): Promise<T> {
    const found = (this.#recorded?.get(this.#prefix + name) as T | undefined) ?? (await find());
    this.#recorded?.set(this.#prefix + name, found);
    return found;
  }
}
