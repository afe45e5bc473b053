// Thousands of files mostly start alike. One that starts as the last did takes its preamble, and is spared detection.
import { otherReadings } from '../csv/quoting.ts';
import type { ReadSettings } from '../settings.ts';
import { SAMPLE, type Text } from './open.ts';
import type { Preamble } from './preamble.ts';

const LF = 10;

/** Whether rows may call for another reading of the header above them: they have signs of other quoting, or of row names. */
function mayDiffer(rows: Buffer, { schema }: Preamble, settings: ReadSettings): boolean {
  const firstLine = rows.toString('utf8', 0, rows.includes(LF) ? rows.indexOf(LF) : rows.length);
  const isWider = firstLine.replace(/"[^"]*"/g, '').split(schema.dialect.delimiter).length > schema.columns.length;
  return isWider || otherReadings(rows, schema.dialect, settings).length > 0;
}

/** Whether the bytes of a preamble alone made it what it is. */
function isTelling({ schema, isMended, decoder }: Preamble, { comment }: ReadSettings): boolean {
  return schema.headerLine !== null && schema.columns.length > 1 && comment === undefined && !isMended && !decoder;
}

export class KnownPreamble {
  #last: { bytes: Buffer; preamble: Preamble } | undefined;

  /** Leaves `text` at its first row. `readAnew` does that for a text that is not known. */
  async read(text: Text, settings: ReadSettings, readAnew: () => Promise<Preamble>): Promise<Preamble> {
    const { chunks } = text;
    if (this.#last) {
      const { bytes, preamble } = this.#last;
      const sample = await chunks.peek(SAMPLE);
      if (bytes.equals(sample.subarray(0, bytes.length)) && !mayDiffer(sample.subarray(bytes.length), preamble, settings)) {
        chunks.drop(bytes.length);
        return preamble;
      }
    }
    // The input may come a line at a time, and few headers are longer than one.
    const start = await (settings.format === undefined ? chunks.peek(SAMPLE) : chunks.peekLine(SAMPLE));
    const preamble = await readAnew();
    const bytes = start.subarray(0, preamble.size);
    this.#last = isTelling(preamble, settings) && start[preamble.size - 1] === LF ? { bytes, preamble } : undefined;
    return preamble;
  }
}
