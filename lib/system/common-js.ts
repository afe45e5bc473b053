// Loads the packages that are CommonJS, or depend on such.
//
// When an application bundles rpart as an ES module, esbuild turns their `require('stream')` into a call of the global
// `require`, which an ES module does not have. So in a bundle, and only there, they are lent one while they load.

/** How the function that loads a package reads if no bundler has rewritten it. */
const UNBUNDLED = /\bimport\(["'][\w@]/;

let borrowers = 0;

/** `load` imports the package, and makes it require whatever it would otherwise require later. */
export async function importCommonJs<T>(load: () => Promise<T>): Promise<T> {
  if (UNBUNDLED.test(String(load)) || (borrowers === 0 && 'require' in globalThis)) return load();
  if (borrowers++ === 0) Object.assign(globalThis, { require: (name: string) => process.getBuiltinModule(name) });
  try {
    return await load();
  } finally {
    if (--borrowers === 0) Reflect.deleteProperty(globalThis, 'require');
  }
}
