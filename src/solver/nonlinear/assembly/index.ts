// The hot loops of the nonlinear solver. The kernel allocates nothing: the host lays out the arrays.

export { bindFactor, factorise, solveInPlace, subtractProduct } from './ldl';
export { bindTape, evaluate, firstDerivatives, secondDerivatives } from './tape';

/** The first address that the host may use. */
export function freeAddress(): usize {
  return __heap_base;
}
