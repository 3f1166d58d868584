// Finds the pairs that can never switch, such as those of a line that no good point congests. If no point
// of the relaxation below the cutoff has one side at zero, the other side is zero for good.

import type { PairedProgram } from '../../model/program.ts';
import { type Engine, trySolve } from '../../solver/engine.ts';

/** Probing ends once the probes that fixed nothing outnumber this allowance and these per fixing. */
const FAILURES = { allowed: 6, perFixing: 2 } as const;
const PROBE_PIVOTS = 100;

/**
 * The upper bounds, with zeros for the sides that are fixed. The engine holds `program`, and takes these bounds.
 * The likeliest sides go first: those whose first pivot towards zero already costs most.
 */
export function probedUpperBounds(
  program: PairedProgram,
  engine: Engine,
  cutoff: number,
  mostProbes: number,
): Float64Array {
  const { left, right, lower } = program;
  const upper = program.upper.slice();
  if (trySolve(engine, cutoff) !== 'optimal') return upper;
  engine.push();
  const room = cutoff - engine.objective();
  const x = engine.values().slice();
  const probes = Array.from(left, (side, k) => [
    { side, partner: right[k] },
    { side: right[k], partner: side },
  ])
    .flat()
    .filter(({ side, partner }) => x[side] > 0 && upper[partner] > 0)
    .map((probe) => ({ ...probe, rise: engine.riseBound(probe.side, 0) }))
    .sort((a, b) => b.rise - a.rise || 0);
  // A side that is zero at any point below the cutoff needs no probe.
  const canVanish = new Uint8Array(x.length);
  let patience: number = FAILURES.allowed;
  let probesLeft = mostProbes;
  for (const { side, partner, rise } of probes) {
    if (canVanish[side] || upper[partner] <= 0) continue;
    let isPositive = rise >= room;
    if (!isPositive) {
      if (patience-- <= 0 || probesLeft-- <= 0) break;
      engine.setBounds(side, lower[side], 0);
      const status = trySolve(engine, cutoff, PROBE_PIVOTS);
      isPositive =
        status === 'infeasible' ||
        status === 'cutoff' ||
        (status === 'optimal' && engine.objective() >= cutoff);
      if (status === 'optimal' && !isPositive) markZeros(engine.values(), canVanish);
      engine.restore();
      if (isPositive) patience += 1 + FAILURES.perFixing;
    }
    if (isPositive) upper[partner] = 0;
  }
  engine.pop();
  for (const { partner } of probes)
    if (upper[partner] < engine.upper[partner]) engine.setBounds(partner, lower[partner], 0);
  return upper;
}

function markZeros(x: Float64Array, marks: Uint8Array): void {
  for (let j = 0; j < x.length; j++) if (x[j] <= 0) marks[j] = 1;
}
