// The build compiles each module that scripts/kernel.ts lists, and puts it into the bundle under its name.
declare module '*.wasm' {
  const base64: string;
  export default base64;
}

// The same for the programs that scripts/embed.ts lists.
declare module '*.source' {
  const text: string;
  export default text;
}
