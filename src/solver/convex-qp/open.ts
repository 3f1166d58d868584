import type { Program } from '../../model/program.ts';
import { type Engine, NumericalError } from '../engine.ts';
import { openBalanced } from './balanced-engine.ts';
import { DenseEngine } from './dense/dense-engine.ts';
import type { Gateway } from './gateway.ts';
import { HighsQuadraticEngine } from './highs-engine.ts';
import { InteriorEngine } from './interior-engine.ts';
import { TwoRoutes } from './two-routes.ts';

/** Columns and inequality rows up to which the dense engine goes first (a 36 MB tableau), and is used at all (400 MB). */
const DENSE_FIRST = 3000;
const DENSE_AT_ALL = 10_000;

/** Opens a program that has a Hessian and passes `isConvex`. Its fixed columns must stay fixed. */
export function openQuadratic(program: Program, gateway: Gateway): Engine {
  return openBalanced(program, (balanced) => openRoutes(balanced, gateway));
}

function openRoutes(program: Program, gateway: Gateway): Engine {
  const { cost, rowLower, rowUpper } = program;
  const size = rowLower.reduce((count, lower, i) => count + Number(lower !== rowUpper[i]), cost.length);
  const openHighs = (): Engine => new HighsQuadraticEngine(program, gateway);
  const openDense = (): Engine => {
    if (size <= DENSE_AT_ALL) return new DenseEngine(program, gateway);
    throw new NumericalError(
      `HiGHS failed on a QP with ${size} columns and inequalities, too many for the dense engine`,
    );
  };
  if (gateway.settings.engine === 'highs') return new TwoRoutes(openHighs(), cost, openDense);
  return size <= DENSE_FIRST
    ? new TwoRoutes(openDense(), cost, openHighs)
    : new InteriorEngine(program, gateway, new TwoRoutes(openHighs(), cost, openDense));
}
