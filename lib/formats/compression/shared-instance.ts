// The memory of a WebAssembly instance stays resident until V8 collects it. So all the users of a codec share one
// instance, whose allocator gives each of them the pages that the last one freed.
import { RpartError } from '../../errors.ts';

export function codecOutOfMemory(compression: string, cause?: unknown): RpartError {
  return new RpartError('OUT_OF_MEMORY', `cannot get the memory for ${compression}`, { cause });
}

export class SharedInstance<Wrapper extends object> {
  readonly #compression: string;
  readonly #base64: string;
  readonly #create: (module: WebAssembly.Module) => Wrapper;
  #module: WebAssembly.Module | undefined;
  #current: WeakRef<Wrapper> | undefined;

  constructor(compression: string, base64: string, create: (module: WebAssembly.Module) => Wrapper) {
    this.#compression = compression;
    this.#base64 = base64;
    this.#create = create;
  }

  /** The instance may be collected whenever no caller holds it. */
  get(): Wrapper {
    const current = this.#current?.deref();
    if (current) return current;
    this.#module ??= new WebAssembly.Module(Buffer.from(this.#base64, 'base64'));
    try {
      const wrapper = this.#create(this.#module);
      this.#current = new WeakRef(wrapper);
      return wrapper;
    } catch (error) {
      throw error instanceof RangeError ? codecOutOfMemory(this.#compression, error) : error;
    }
  }
}
