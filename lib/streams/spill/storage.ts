// One operator's budget, and where its overflow goes.
import type { WorkerPool } from '../../runtime/worker-pool.ts';
import { Workspace } from '../../runtime/workspace.ts';
import { MB } from '../../sizes.ts';
import type { Surroundings } from '../node/operator.ts';
import { newPool, poolToJoin } from '../pool.ts';
import type { RowBatch } from '../rows/row-batch.ts';
import { Packer, type PackRules } from './packer.ts';
import { Unpacker } from './unpacker.ts';

/** Lets a merge read some sixty runs at a time, however small the budget. */
export const LEAST_MERGE = MB;

export interface StorageSettings extends PackRules {
  memory: number;
  tmp: string | undefined;
  /** Whether the operator gives the values that it takes, so that their next use decides how they are best packed. */
  passesValues: boolean;
}

interface Disk {
  workspace: Workspace;
  packer: Packer;
  unpacker: Unpacker;
}

export class Storage {
  readonly memory: number;
  readonly closed: AbortSignal;
  /** Whether the stream after the operator may keep a few strings of many. */
  readonly nextKeepsText: () => boolean;
  readonly #settings: StorageSettings;
  readonly #outlet: Surroundings['outlet'];
  #disk: Disk | undefined;
  #swept: Promise<void> | undefined;

  constructor(settings: StorageSettings, { closed, outlet }: Surroundings) {
    this.memory = settings.memory;
    this.closed = closed;
    this.nextKeepsText = () => outlet.demand.keepsText;
    this.#settings = settings;
    this.#outlet = outlet;
  }

  /** Set up at the first spill, because a heap reserves gigabytes of addresses and most operators never need one. */
  get disk(): Disk {
    this.#disk ??= this.#open(newPool());
    return this.#disk;
  }

  /** Works in the pool of these rows if it can, and says whether it does. A codec must see every value, so none comes as text. */
  join(rows: RowBatch): boolean {
    if (this.#settings.codec) return false;
    const pool = this.#disk ? undefined : poolToJoin(rows, this.memory);
    if (pool) this.#disk = this.#open(pool);
    return this.#disk?.workspace.pool === rows.lines.pool;
  }

  async close(succeeded: boolean): Promise<void> {
    await this.#disk?.workspace.close(succeeded);
    await this.#swept;
  }

  #open(pool: WorkerPool): Disk {
    this.closed.throwIfAborted();
    const { tmp, codec, passesValues } = this.#settings;
    const workspace = new Workspace({ memory: Math.max(this.memory, LEAST_MERGE), pool, tmp, signal: this.closed });
    this.closed.addEventListener('abort', () => void workspace.close(false));
    this.#swept = workspace.sweepSpills();
    const packer = new Packer(pool.heap, this.#settings);
    packer.prefersJson = passesValues && this.#outlet.demand.syntax === 'json';
    return { workspace, packer, unpacker: new Unpacker(pool, packer.forms, codec) };
  }
}
