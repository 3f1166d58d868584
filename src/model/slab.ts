// Small typed arrays, carved from shared buffers. A buffer of its own costs more to make and to collect than a
// short array costs to fill, and tiny models and the vertices of a frontier need many.

const SLAB_BYTES = 32 << 10;
/** A larger array gets its own buffer. */
const MOST_BYTES = SLAB_BYTES >> 3;

let slab = new ArrayBuffer(0);
let used = 0;

/** Zeroed. Its buffer holds other arrays too, so it must not be transferred to another thread, only copied. */
export function slabInts(length: number): Int32Array {
  if (4 * length > MOST_BYTES) return new Int32Array(length);
  const offset = reserve(8 * Math.ceil(length / 2));
  return new Int32Array(slab, offset, length);
}

/** As `slabInts`. */
export function slabFloats(length: number): Float64Array {
  if (8 * length > MOST_BYTES) return new Float64Array(length);
  const offset = reserve(8 * length);
  return new Float64Array(slab, offset, length);
}

/** A copy of the first `length` values, as `slabInts`. */
export function slabCopyOfInts(values: ArrayLike<number>, length = values.length): Int32Array {
  const copy = slabInts(length);
  for (let k = 0; k < length; k++) copy[k] = values[k];
  return copy;
}

/** As `slabCopyOfInts`. */
export function slabCopyOfFloats(values: ArrayLike<number>, length = values.length): Float64Array {
  const copy = slabFloats(length);
  for (let k = 0; k < length; k++) copy[k] = values[k];
  return copy;
}

function reserve(bytes: number): number {
  if (used + bytes > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  used += bytes;
  return used - bytes;
}
