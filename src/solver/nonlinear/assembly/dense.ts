import { addReal, from, real } from './memory';

export function lanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Loops over rows of a panel. They are methods because only those can be marked for inlining. */
export class Dense {
  @inline
  static dot(a: usize, b: usize, count: i32): f64 {
    let total = f64x2.splat(0);
    for (let k = 0; k + 1 < count; k += 2)
      total = f64x2.add(total, f64x2.mul(v128.load(from(a, k)), v128.load(from(b, k))));
    return count & 1 ? lanes(total) + real(a, count - 1) * real(b, count - 1) : lanes(total);
  }

  @inline
  static subtractMultiple(target: usize, source: usize, factor: f64, count: i32): void {
    const factors = f64x2.splat(factor);
    for (let k = 0; k + 1 < count; k += 2)
      v128.store(
        from(target, k),
        f64x2.sub(v128.load(from(target, k)), f64x2.mul(factors, v128.load(from(source, k)))),
      );
    if (count & 1) addReal(target, count - 1, -factor * real(source, count - 1));
  }
}
