// The ASCII characters that expressions look for.

export const PERCENT = 37;
export const SLASH = 47;
export const COLON = 58;
export const UNDERSCORE = 95;
export const LETTER_E = 101;

export function isLetter(byte: i32): bool {
  return <u32>((byte | 32) - 97) < 26;
}
