import type { Program } from '../../model/program.ts';

/** The continuous directions, at most 1 in each column, along which a program's feasible set has no end. */
export function recessionCone(program: Program): Program {
  const homogeneous = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
  const boxed = (bound: number): number => Math.sign(homogeneous(bound));
  return {
    cost: program.cost,
    offset: 0,
    hessian: program.hessian,
    lower: program.lower.map(boxed),
    upper: program.upper.map(boxed),
    integer: new Uint8Array(program.integer.length),
    rows: program.rows,
    rowLower: program.rowLower.map(homogeneous),
    rowUpper: program.rowUpper.map(homogeneous),
  };
}
