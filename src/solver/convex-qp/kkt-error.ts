import type { Program } from '../../model/program.ts';

/**
 * The largest relative breach of the KKT conditions at x, which lies within its bounds, given the rows'
 * multipliers. A multiplier counts as a breach in full unless its constraint is active on the right side.
 */
export function kktError(program: Program, x: Float64Array, rowMultipliers: Float64Array): number {
  const { rows, hessian, rowLower, rowUpper, lower, upper } = program;
  const gradient = program.cost.slice();
  const terms = gradient.map(Math.abs);
  const add = (j: number, term: number): void => {
    gradient[j] += term;
    terms[j] += Math.abs(term);
  };
  let worst = 0;
  for (let i = 0; i < rowLower.length; i++) {
    let activity = 0;
    let size = 1;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
      activity += rows.values[k] * x[rows.columns[k]];
      size += Math.abs(rows.values[k] * x[rows.columns[k]]);
    }
    worst = Math.max(worst, (rowLower[i] - activity) / size, (activity - rowUpper[i]) / size);
    if (!isActive(rowMultipliers[i], activity, rowLower[i], rowUpper[i], size)) continue;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
      add(rows.columns[k], -rowMultipliers[i] * rows.values[k]);
  }
  for (let j = 0; j < x.length; j++) {
    for (let k = hessian?.starts[j] ?? 0; hessian && k < hessian.starts[j + 1]; k++) {
      add(j, hessian.values[k] * x[hessian.columns[k]]);
    }
  }
  const floor = 1e-3 * terms.reduce((most, size) => Math.max(most, size), 1e-3);
  for (let j = 0; j < x.length; j++) {
    if (isActive(gradient[j], x[j], lower[j], upper[j], 1 + Math.abs(x[j]))) continue;
    worst = Math.max(worst, Math.abs(gradient[j]) / (terms[j] + Math.min(floor, 1)));
  }
  return worst;
}

function isActive(multiplier: number, value: number, lower: number, upper: number, size: number): boolean {
  return (multiplier > 0 ? value - lower : upper - value) <= 1e-10 * size;
}
