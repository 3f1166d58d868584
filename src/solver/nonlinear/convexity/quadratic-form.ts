import { SymmetricSystem } from '../linear-algebra/symmetric-system.ts';
import { AFFINE, CONCAVE, CONVEX } from './ranges.ts';

/** With a unit diagonal, an eigenvalue above minus this is zero but for rounding. */
const ROUNDING = 1e-12;

/** A sum of products of columns, and whether it is convex or concave. */
export class QuadraticForm {
  private readonly places = new Map<number, number>();
  private readonly squares: number[] = [];
  private readonly mixed = new Map<number, number>();

  /** Adds value * x[i] * x[j]. */
  add(i: number, j: number, value: number): void {
    const [a, b] = [this.placeOf(i), this.placeOf(j)];
    const key = Math.max(a, b) * 2 ** 26 + Math.min(a, b);
    if (a === b) this.squares[a] += value;
    else this.mixed.set(key, (this.mixed.get(key) ?? 0) + value / 2);
  }

  shape(): number {
    const { squares } = this;
    const sign = Math.sign(squares.find((value) => value !== 0) ?? 0);
    if (squares.some((value) => sign * value < 0)) return 0;
    const entries = [...this.mixed].filter(([, value]) => value !== 0);
    const firsts = Int32Array.from(entries, ([key]) => Math.floor(key / 2 ** 26));
    const seconds = Int32Array.from(entries, ([key]) => key % 2 ** 26);
    const values = entries.map(
      ([, value], k) => (sign * value) / Math.sqrt(squares[firsts[k]] * squares[seconds[k]]),
    );
    if (!values.every((value) => Math.abs(value) <= 1 + ROUNDING)) return 0;
    if (sign === 0) return AFFINE;
    if (values.length > 1) {
      const system = new SymmetricSystem(squares.length, firsts, seconds);
      system.values.set(values);
      system.diagonal.fill(1 + ROUNDING);
      if (system.factorise() !== 0) return 0;
    }
    return sign > 0 ? CONVEX : CONCAVE;
  }

  private placeOf(column: number): number {
    const place = this.places.get(column) ?? this.squares.push(0) - 1;
    this.places.set(column, place);
    return place;
  }
}
