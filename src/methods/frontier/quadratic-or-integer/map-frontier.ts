// The map of L for quadratic objectives and for integer variables: min f + L * fPen over the relaxation
// (Dächert et al. 2017, eq. (10*b)), solved globally and at gap 0.

import type { Problem } from '../../../model/problem.ts';
import { type Reduction, reduce } from '../../../model/reduction.ts';
import { weighted } from '../../../search/nonconvex/units.ts';
import { powerOfTwoNear } from '../../../solver/scaling.ts';
import type { Solver } from '../../../solver/solver.ts';
import type { FrontierMap, LRange } from '../frontier-map.ts';
import { MapWriter } from './map-writer.ts';
import { OutOfTime, PenaltyOracle } from './penalty-oracle.ts';
import { PieceFinder } from './pieces.ts';

const WHOLE: LRange = { from: 0, to: null };
/** A model with fewer columns is mapped faster than a second worker starts. */
const LEAST_COLUMNS_TO_SPLIT = 60;
/** Where a range is split, as multiples of the typical L. None is round, so none falls on a breakpoint by design. */
const CUTS = [0.0137, 0.0871, 0.3313, 1.171, 5.303];

export function mapQuadraticOrIntegerFrontier(
  problem: Problem,
  solver: Solver,
  range: LRange = WHOLE,
): FrontierMap {
  const reduction = reduce(problem);
  // Ties and nudges have absolute floors, so small costs are scaled up, and L with them.
  const weight = 1 / powerOfTwoNear(Math.min(1, typicalL(reduction)));
  const weightedRange = { from: weight * range.from, to: range.to === null ? null : weight * range.to };
  return withLDividedBy(weight, mapReduction(problem, weighted(reduction, weight), solver, weightedRange));
}

function withLDividedBy(weight: number, map: FrontierMap): FrontierMap {
  const divided = (L: number | null): number | null => (L === null ? null : L / weight);
  return {
    ...map,
    segments: map.segments.map((face) => ({ ...face, lFrom: face.lFrom / weight, lTo: divided(face.lTo) })),
    breakpoints: map.breakpoints.map((face) => ({ ...face, L: face.L / weight })),
    samples: map.samples.map((sample) => ({ ...sample, L: sample.L / weight })),
    lBar: divided(map.lBar),
  };
}

function mapReduction(problem: Problem, reduction: Reduction, solver: Solver, range: LRange): FrontierMap {
  const oracle = new PenaltyOracle(reduction, solver);
  const writer = new MapWriter(problem, solver, oracle, range.from);
  try {
    const leastPenalty = oracle.leastPenalty();
    if (leastPenalty === null) return writer.finish('infeasible');
    const finder = new PieceFinder(oracle, solver.settings.tolerances.curve);
    for (const piece of finder.find(range, leastPenalty, typicalL(reduction))) writer.add(piece);
    return writer.finish('complete');
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    writer.addBlank(range.to ?? Infinity, null);
    return writer.finish('time-limit');
  } finally {
    oracle.dispose();
  }
}

/** The ranges in which an instance is mapped, one task each. They depend on the instance alone. */
export function quadraticOrIntegerRanges(problem: Problem, _solver?: Solver): LRange[] {
  const reduction = reduce(problem);
  if (reduction.cost.length < LEAST_COLUMNS_TO_SPLIT || reduction.left.length === 0) return [WHOLE];
  const cuts = CUTS.map((multiple) => multiple * typicalL(reduction));
  return [0, ...cuts].map((from, k) => ({ from, to: cuts[k] ?? null }));
}

/** The mean size of the objective's coefficients, against which a penalty starts to tell. */
function typicalL({ cost, hessian }: Reduction): number {
  const sizes = (cost.some((value) => value !== 0) ? cost : (hessian?.values ?? cost)).filter(
    (value) => value !== 0,
  );
  return sizes.length === 0 ? 1 : sizes.reduce((sum, value) => sum + Math.abs(value), 0) / sizes.length;
}
