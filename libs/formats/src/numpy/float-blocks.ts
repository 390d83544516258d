import { markUnchanging, type ScoreArray } from '@hedgeset/rows';

const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** Reads a whole block of floats at once. Nothing for other types, or for the other byte order. */
export function floatReader(type: string): ((block: Buffer) => ScoreArray) | undefined {
  const size = Number(/^[<|=]?f([248])$/.exec(type)?.[1]);
  if (!size || !IS_LITTLE_ENDIAN) return undefined;
  return (block) => {
    // A small buffer may lie in the pool that Node shares with all other code.
    const isUsable = block.byteOffset % size === 0 && block.buffer.byteLength > Buffer.poolSize;
    const { buffer, byteOffset } = isUsable ? block : new Uint8Array(block);
    const length = block.length / size;
    const floats =
      size === 2
        ? widened(new Uint16Array(buffer, byteOffset, length))
        : size === 4
          ? new Float32Array(buffer, byteOffset, length)
          : new Float64Array(buffer, byteOffset, length);
    markUnchanging(floats.buffer);
    return floats;
  };
}

let everyFloat16: Float32Array | undefined;

function widened(halves: Uint16Array): Float32Array {
  const table = (everyFloat16 ??= new Float32Array(1 << 16).map((_, bits) => fromFloat16(bits)));
  const floats = new Float32Array(halves.length);
  for (let i = 0; i < halves.length; i++) floats[i] = table[halves[i]];
  return floats;
}

export function fromFloat16(bits: number): number {
  const exponent = (bits >> 10) & 0x1f;
  const fraction = (bits & 0x3ff) / 1024;
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}
