// NAME OUT EVENTS [USERS]: what one would write in place of the pipeline of that name, with uDSV and everything in memory.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

type Row = Record<string, string | number>;
type Event = { user: string; country: string; amount: string; qty: string };

/** As much of the package as is used, so that the project type-checks without it. */
interface Parser {
  stringObjs: unknown;
  chunk(text: string, shape: unknown, visit: (row: never) => void): void;
  end(): void;
}
interface Udsv {
  inferSchema(text: string): unknown;
  initParser(schema: unknown): Parser;
}

const { inferSchema, initParser } = createRequire(import.meta.url)('udsv') as Udsv;
const [name = '', out = '', events = '', users = ''] = process.argv.slice(2);

const FLUSH_CHARACTERS = 1 << 16;
const file = fs.openSync(join(out, 'part.csv'), 'w');
let pending: string | undefined;

const quoted = (cell: string | number): string | number =>
  /[",\n]/.test(cell as string) ? `"${(cell as string).replaceAll('"', '""')}"` : cell;

function flush(): void {
  fs.writeSync(file, pending ?? '');
  pending = '';
}

function write(row: Row): void {
  pending ??= `${Object.keys(row)}\n`;
  pending += `${Object.values(row).map(quoted).join(',')}\n`;
  if (pending.length > FLUSH_CHARACTERS) flush();
}

/** `visit` must return nothing, since uDSV stops at a callback's `false`. */
async function read<T>(path: string, visit: (row: T) => void): Promise<void> {
  let parser: Parser | undefined;
  for await (const text of fs.createReadStream(path, 'utf8')) {
    parser ??= initParser(inferSchema(text));
    parser.chunk(text, parser.stringObjs, visit);
  }
  parser?.end();
}

const inKeyOrder = <T>(map: Map<string, T>): [string, T][] => [...map].sort(([a], [b]) => (a < b ? -1 : 1));

const SCRIPTS: Record<string, () => Promise<void>> = {
  async fold() {
    const sums = new Map<string, number>();
    await read(events, ({ country, qty }: Event) => {
      sums.set(country, (sums.get(country) ?? 0) + Number(qty));
    });
    for (const [key, value] of inKeyOrder(sums)) write({ key, value });
  },

  async combine() {
    const groups = new Map<string, [count: number, sum: number]>();
    await read(events, ({ user, qty }: Event) => {
      const group = groups.get(user) ?? [0, 0];
      groups.set(user, [group[0] + 1, group[1] + Number(qty)]);
    });
    for (const [key, [count, sum]] of inKeyOrder(groups)) write({ key, value: sum / count });
  },

  async sort() {
    const rows: Event[] = [];
    await read(events, (event: Event) => {
      rows.push(event);
    });
    for (const row of rows.sort((a, b) => Number(b.amount) - Number(a.amount))) write(row);
  },

  async join() {
    const known = new Map<string, Row>();
    await read(users, (user: Row & { user: string }) => {
      known.set(user.user, user);
    });
    await read(events, (event: Event) => {
      if (known.has(event.user)) write({ ...event, ...known.get(event.user) });
    });
  },
};

const script = SCRIPTS[name];
if (!script) throw new Error(`there is no script ${name}`);
await script();
flush();
