// One solution of a sparse linear system that may have too many or too few equations, by Gaussian elimination
// with the shortest equation first (Markowitz 1957). Unknowns that no equation needs stay zero.

export interface Equation {
  /** By unknown. Elimination overwrites it. */
  readonly terms: Map<number, number>;
  value: number;
  /** The rounding in `value`. Of two equations that fix the same unknown, the sharper one is used. */
  readonly noise: number;
}

/** A pivot is at least this share of the largest term of its equation. */
const PIVOT_SHARE = 0.01;
/** What elimination leaves of an entry, below this share, is rounding. */
const CANCELLATION = 1e-11;

/** `sizes` are the unknowns' units. Null if it takes more than `budget` operations. */
export function solveSparse(
  equations: readonly Equation[],
  sizes: Float64Array,
  budget: number,
): Float64Array | null {
  const system = new System(equations, sizes);
  const steps: [Equation, number][] = [];
  let work = 0;
  for (let shortest = system.takeShortest(); shortest; shortest = system.takeShortest()) {
    const unknown = system.pivotOf(shortest);
    const equation = system.sharpest(shortest, unknown);
    work += system.eliminate(equation, unknown);
    if (work > budget) return null;
    steps.push([equation, unknown]);
  }
  const solution = new Float64Array(sizes.length);
  for (const [{ terms, value }, unknown] of steps.reverse()) {
    let rest = value;
    for (const [j, entry] of terms) rest -= entry * solution[j];
    solution[unknown] = rest / (terms.get(unknown) ?? 1);
  }
  return solution;
}

class System {
  private readonly sizes: Float64Array;
  /** Per unknown, the open equations that hold it. */
  private readonly holders: (Set<Equation> | undefined)[] = [];
  /** Equations by their length when they were filed. An entry that is out of date is passed over. */
  private readonly byLength: Equation[][] = [];
  private readonly used = new Set<Equation>();
  private shortest = 1;

  constructor(equations: readonly Equation[], sizes: Float64Array) {
    this.sizes = sizes;
    for (const equation of equations) {
      for (const j of equation.terms.keys()) this.holdersOf(j).add(equation);
      this.file(equation);
    }
  }

  takeShortest(): Equation | null {
    while (this.shortest < this.byLength.length) {
      const equation = this.byLength[this.shortest]?.pop();
      if (!equation) this.shortest++;
      else if (equation.terms.size === this.shortest && !this.used.has(equation)) return equation;
    }
    return null;
  }

  /** Among the terms that are large enough, the one in the fewest equations. */
  pivotOf({ terms }: Equation): number {
    let largest = 0;
    for (const [j, entry] of terms) largest = Math.max(largest, Math.abs(entry) * this.sizes[j]);
    let [pivot, fewest] = [-1, Infinity];
    for (const [j, entry] of terms) {
      const count = this.holdersOf(j).size;
      if (count < fewest && Math.abs(entry) * this.sizes[j] >= PIVOT_SHARE * largest)
        [pivot, fewest] = [j, count];
    }
    return pivot;
  }

  sharpest(equation: Equation, unknown: number): Equation {
    if (equation.terms.size > 1) return equation;
    const blur = ({ noise, terms }: Equation): number => noise / Math.abs(terms.get(unknown) ?? 0);
    let best = equation;
    for (const other of this.holdersOf(unknown))
      if (other.terms.size === 1 && blur(other) < blur(best)) best = other;
    return best;
  }

  /** Removes the unknown from all other equations, and returns the number of operations. */
  eliminate(equation: Equation, unknown: number): number {
    const { terms } = equation;
    this.used.add(equation);
    for (const j of terms.keys()) this.holdersOf(j).delete(equation);
    const others = [...this.holdersOf(unknown)];
    for (const other of others) {
      const factor = (other.terms.get(unknown) ?? 0) / (terms.get(unknown) ?? 1);
      other.value -= factor * equation.value;
      for (const [j, entry] of terms) {
        const left = (other.terms.get(j) ?? 0) - factor * entry;
        if (j !== unknown && Math.abs(left) > CANCELLATION * Math.abs(factor * entry)) {
          other.terms.set(j, left);
          this.holdersOf(j).add(other);
        } else {
          other.terms.delete(j);
          this.holdersOf(j).delete(other);
        }
      }
      this.file(other);
    }
    return terms.size * (others.length + 1);
  }

  private file(equation: Equation): void {
    const { size } = equation.terms;
    if (size === 0) return;
    this.byLength[size] ??= [];
    this.byLength[size].push(equation);
    this.shortest = Math.min(this.shortest, size);
  }

  private holdersOf(unknown: number): Set<Equation> {
    this.holders[unknown] ??= new Set();
    return this.holders[unknown];
  }
}
