import { hasIntegers, objectiveAt, type Program } from '../../model/program.ts';
import { rowDot } from '../../model/sparse.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';

/** A constraint this near its bound, relative to the bound or 1, is active. */
const ACTIVE = 1e-9;

export function isAt(value: number, bound: number): boolean {
  return Number.isFinite(bound) && Math.abs(value - bound) <= ACTIVE * Math.max(1, Math.abs(bound));
}

/** The continuous program in which every integer column has its value in x. */
export function withIntegersFixed<T extends Program>(program: T, x: Float64Array): T {
  if (!hasIntegers(program)) return program;
  const fixed = (bound: number, j: number): number => (program.integer[j] ? Math.round(x[j]) + 0 : bound);
  const { lower, upper, integer } = program;
  return {
    ...program,
    lower: lower.map(fixed),
    upper: upper.map(fixed),
    integer: new Uint8Array(integer.length),
  };
}

/** The least face that holds x: its integers are fixed, and its active constraints are equalities. */
export function faceThrough<T extends Program>(program: T, x: Float64Array): T {
  const face = withIntegersFixed(program, x);
  const [lower, upper] = tightened(face.lower, face.upper, (j) => x[j]);
  const [rowLower, rowUpper] = tightened(face.rowLower, face.rowUpper, (i) => rowDot(face.rows, i, x));
  return { ...face, lower, upper, rowLower, rowUpper };
}

/**
 * The exact minimum of the face through x, if the objective is convex there, as it is at any local minimum.
 * What is zero in x at a bound stays zero, so a complementary point stays complementary.
 */
export function polish(program: Program, x: Float64Array, solver: Solver): Float64Array {
  const face = faceThrough(program, x);
  if (!isConvex(face)) return x;
  const polished = minimiserOf(face, solver) ?? x;
  const before = objectiveAt(program, x);
  return objectiveAt(program, polished) <= before + 1e-8 * Math.max(1, Math.abs(before)) ? polished : x;
}

/** A polish only adds digits, so its failure must not cost the point. */
function minimiserOf(face: Program, solver: Solver): Float64Array | null {
  const engine = solver.open(face);
  try {
    return engine.solve() === 'optimal' ? engine.values().slice() : null;
  } catch (error) {
    if (error instanceof NumericalError) return null;
    throw error;
  } finally {
    engine.dispose();
  }
}

function tightened(
  lower: Float64Array,
  upper: Float64Array,
  valueAt: (k: number) => number,
): [Float64Array, Float64Array] {
  const [newLower, newUpper] = [lower.slice(), upper.slice()];
  for (let k = 0; k < lower.length; k++) {
    const value = valueAt(k);
    if (isAt(value, lower[k])) newUpper[k] = lower[k];
    else if (isAt(value, upper[k])) newLower[k] = upper[k];
  }
  return [newLower, newUpper];
}
