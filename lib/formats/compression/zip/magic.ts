/** A zip archive starts with the header of its first file, or with its last record if it has none. */
export const ZIP_MAGIC = /^PK(\x03\x04|\x05\x06)/;
export const ZIP_MAGIC_BYTES = 4;

export function isZip(start: Buffer): boolean {
  return ZIP_MAGIC.test(start.toString('latin1', 0, ZIP_MAGIC_BYTES));
}
