// The build puts the compiled kernel into the bundle, under this name.
declare module 'kernel.wasm' {
  const base64: string;
  export default base64;
}
