// Finds a weight w_k for each pair, and a remainder R of a given pattern, such that
//   x'Hx / 2 + Σ w_k x[left k] x[right k] - x'Rx / 2   is linear on Ax = b.
// The products vanish at complementary points, so R may take the place of H. For a KKT system this is
// strong duality, written for just the part of the follower that the objective needs (Ruiz and Conejo 2009).
//
// With M the Hessian of that function, the condition is that Mu = A'λ for every u with Au = 0. For a few
// random u this is a sparse linear system in w, R and the λ. A further u then tests the answer: a
// function that is not linear fails it with probability 1.

import type { PairedProgram } from '../../model/program.ts';
import { rowCount, SparseBuilder, type SparseMatrix, transpose } from '../../model/sparse.ts';
import { sumOrZero } from '../sum-or-zero.ts';
import { eliminate } from './elimination.ts';
import type { Equalities, Sums } from './equalities.ts';

/** Term t is a multiple of x[first[t]] * x[second[t]]. */
export interface Monomials {
  readonly first: readonly number[];
  readonly second: readonly number[];
}

/** So many directions are tried, in turn. Too few leave weights open, and unlucky ones lose digits. */
const SAMPLES = [2, 3, 3, 5];
/** A weight this close to a number of few digits is first tried as that number. */
const SHORT = { digits: 3, distance: 1e-8 } as const;
const NO_WEIGHTS = new Float64Array(0);

/** The program with a Hessian of the pattern `remainder`, or null if there is none to be found. */
export function withPairWeights<T extends PairedProgram>(
  program: T,
  hessian: SparseMatrix,
  equalities: Equalities,
  remainder: Monomials,
): T | null {
  const terms = {
    first: [...program.left, ...remainder.first],
    second: [...program.right, ...remainder.second],
  };
  const origin = equalities.point();
  for (const samples of SAMPLES) {
    const found = origin && solveWeights(hessian, terms, program.left.length, equalities, samples);
    const direction = equalities.direction();
    if (!origin || !found || !direction) return null;
    const own = gradientAt(direction, hessian, terms, NO_WEIGHTS);
    const weights = [found.map(shortened), found].find((candidate) =>
      equalities.isNormal(gradientAt(direction, hessian, terms, candidate), own.sizes),
    );
    if (!weights) continue;
    // A function that is linear on the set equals its tangent at any point of the set.
    const { values: slope } = gradientAt(origin, hessian, terms, weights);
    return {
      ...program,
      cost: program.cost.map((cost, j) => sumOrZero(cost, slope[j])),
      offset: slope.reduce((total, value, j) => total - (value * origin[j]) / 2, program.offset),
      hessian: negatedHessian(remainder, weights.subarray(program.left.length), origin.length),
    };
  }
  return null;
}

/** The unknowns are the λ of each sample, and then the terms' weights. */
function solveWeights(
  hessian: SparseMatrix,
  terms: Monomials,
  pairCount: number,
  equalities: Equalities,
  samples: number,
): Float64Array | null {
  const { unit, byColumn, count } = equalities;
  const { first, second } = terms;
  const firstTerm = samples * count;
  const termsOf = termsByColumn(terms, unit);
  const rows = new SparseBuilder();
  const constants = new Float64Array(samples * unit.length);
  const constantSizes = new Float64Array(constants.length);
  for (let sample = 0; sample < samples; sample++) {
    const u = equalities.direction();
    if (!u) return null;
    const own = gradientAt(u, hessian, terms, NO_WEIGHTS);
    for (let j = 0; j < unit.length; j++) {
      for (let k = byColumn.starts[j]; k < byColumn.starts[j + 1]; k++)
        rows.add(sample * count + byColumn.columns[k], byColumn.values[k]);
      for (let k = termsOf.starts[j]; k < termsOf.starts[j + 1]; k++) {
        const term = termsOf.columns[k];
        const other = first[term] + second[term] - j;
        rows.add(firstTerm + term, (termsOf.values[k] * u[other]) / unit[other]);
      }
      const at = rows.endRow();
      constants[at] = own.values[j] * unit[j];
      constantSizes[at] = own.sizes[j] * unit[j];
    }
  }
  const unknownCount = firstTerm + first.length;
  const firstReluctant = first.length > pairCount ? firstTerm + pairCount : undefined;
  const echelon = eliminate({ rows: rows.finish(), unknownCount, constants, constantSizes, firstReluctant });
  const scaled = echelon?.complete(new Float64Array(unknownCount), 1).subarray(firstTerm);
  return scaled?.map((weight, t) => weight && weight / (unit[first[t]] * unit[second[t]])) ?? null;
}

/** Row j holds, for each term, the power of x[j] in it. A term with a fixed column is linear already. */
function termsByColumn({ first, second }: Monomials, unit: Float64Array): SparseMatrix {
  const powers = new SparseBuilder();
  for (let t = 0; t < first.length; t++) {
    if (unit[first[t]] > 0 && unit[second[t]] > 0) {
      powers.add(first[t], 1);
      powers.add(second[t], 1);
    }
    powers.endRow();
  }
  return transpose(powers.finish(), unit.length);
}

/** The gradient of x'Hx / 2 plus the weighted terms. */
function gradientAt(x: Float64Array, hessian: SparseMatrix, terms: Monomials, weights: Float64Array): Sums {
  const values = new Float64Array(x.length);
  const sizes = new Float64Array(x.length);
  const add = (j: number, value: number): void => {
    values[j] = sumOrZero(values[j], value);
    sizes[j] = Math.max(sizes[j], Math.abs(value));
  };
  for (let j = 0; j < rowCount(hessian); j++) {
    for (let k = hessian.starts[j]; k < hessian.starts[j + 1]; k++)
      add(j, hessian.values[k] * x[hessian.columns[k]]);
  }
  for (let t = 0; t < weights.length; t++) {
    add(terms.first[t], weights[t] * x[terms.second[t]]);
    add(terms.second[t], weights[t] * x[terms.first[t]]);
  }
  return { values, sizes };
}

function negatedHessian({ first, second }: Monomials, weights: Float64Array, n: number): SparseMatrix | null {
  if (weights.every((weight) => weight === 0)) return null;
  const termsOf = termsByColumn({ first, second }, new Float64Array(n).fill(1));
  const hessian = new SparseBuilder();
  for (let j = 0; j < n; j++) {
    for (let k = termsOf.starts[j]; k < termsOf.starts[j + 1]; k++) {
      const term = termsOf.columns[k];
      hessian.add(first[term] + second[term] - j, -termsOf.values[k] * weights[term]);
    }
    hessian.endRow();
  }
  return hessian.finish();
}

function shortened(weight: number): number {
  const scale = 10 ** (SHORT.digits - 1 - Math.floor(Math.log10(Math.abs(weight) || 1)));
  const short = Math.round(weight * scale) / scale;
  return Math.abs(short - weight) <= SHORT.distance * Math.abs(weight) ? short : weight;
}
