// Unchecked views of linear memory, and the one vector operation that everything else is built on.

@unmanaged
@final
export class Floats {
  @inline
  @operator('[]')
  get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((index as usize) << 3));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((index as usize) << 3), value);
  }

  /** Entries `index` and `index + 1`. */
  @inline
  pair(index: i32): v128 {
    return v128.load(changetype<usize>(this) + ((index as usize) << 3));
  }

  @inline
  setPair(index: i32, value: v128): void {
    v128.store(changetype<usize>(this) + ((index as usize) << 3), value);
  }

  @inline
  from(index: i32): Floats {
    return changetype<Floats>(changetype<usize>(this) + ((index as usize) << 3));
  }

  @inline
  clear(length: i32): void {
    memory.fill(changetype<usize>(this), 0, (length as usize) << 3);
  }

  @inline
  copy(source: Floats, length: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), (length as usize) << 3);
  }
}

@unmanaged
@final
export class Ints {
  @inline
  @operator('[]')
  get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((index as usize) << 2));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((index as usize) << 2), value);
  }
}

/** Vectors are padded with zeros to whole blocks of eight, which is what the inner loops step by. */
export function padded(length: i32): i32 {
  return (length + 7) & ~7;
}

export function sumOfLanes(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

export function maxOfLanes(lanes: v128): f64 {
  return max(f64x2.extract_lane(lanes, 0), f64x2.extract_lane(lanes, 1));
}

/** target += factor * source */
export function addMultiple(target: Floats, source: Floats, factor: f64, length: i32): void {
  const factors = f64x2.splat(factor);
  for (let k = 0; k < length; k += 4) {
    target.setPair(k, f64x2.add(target.pair(k), f64x2.mul(factors, source.pair(k))));
    target.setPair(k + 2, f64x2.add(target.pair(k + 2), f64x2.mul(factors, source.pair(k + 2))));
  }
}

/** target += Σ factors[t] * (the vector at addresses[t]), with each block of the target held in registers. */
export function addCombination(
  target: Floats,
  length: i32,
  addresses: Ints,
  factors: Floats,
  count: i32,
): void {
  if (count === 0) return;
  const end = (length as usize) << 3;
  for (let offset: usize = 0; offset < end; offset += 64) {
    const block = changetype<usize>(target) + offset;
    let a = v128.load(block);
    let b = v128.load(block, 16);
    let c = v128.load(block, 32);
    let d = v128.load(block, 48);
    for (let t = 0; t < count; t++) {
      const source = (addresses[t] as usize) + offset;
      const factor = v128.load64_splat(changetype<usize>(factors.from(t)));
      a = f64x2.add(a, f64x2.mul(factor, v128.load(source)));
      b = f64x2.add(b, f64x2.mul(factor, v128.load(source, 16)));
      c = f64x2.add(c, f64x2.mul(factor, v128.load(source, 32)));
      d = f64x2.add(d, f64x2.mul(factor, v128.load(source, 48)));
    }
    v128.store(block, a);
    v128.store(block, b, 16);
    v128.store(block, c, 32);
    v128.store(block, d, 48);
  }
}
