/** The bytes of a Buffer as a plain array, whose `slice` copies as other packages expect. */
export function plainBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
