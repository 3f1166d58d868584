import { describe, expect, it } from 'vitest';
import { onSolver } from '../../fixtures/optimum.ts';
import { parseProblem } from '../formats/read.ts';
import { Draft } from '../model/draft.ts';
import { resolveSettings } from '../model/settings.ts';
import { classifyOutcome } from './confirm-optimum.ts';
import { pointOutcome } from './point-outcome.ts';
import { polishPoint } from './polish.ts';

const { tolerances } = resolveSettings();
/** Its optimum is 0, at x = 3 and y = 0. */
const steep = parseProblem(
  'Minimize\n obj: 1e6 x + 0 y - 3e6 one\nSubject To\n r: x - y >= 3\nBounds\n one = 1\nSOS\n s: S1:: x:1 y:2\nEnd\n',
  'steep.lp',
);

describe('a reported point', () => {
  it('gains nothing from a miss of 1e-9 times a cost of 1e6', () => {
    const outcome = pointOutcome(steep, Float64Array.of(3 - 1e-9, 1e-10, 1), tolerances, 'feasible');
    expect(outcome).toMatchObject({ objective: 0, maxViolation: 0, x: Float64Array.of(3, 0, 1) });
  });

  it('is polished along a chain of 20,000 rows', () => {
    const draft = new Draft();
    for (let j = 0; j < 20_000; j++) {
      draft.addColumn(`x${j}`, { cost: j % 2 ? 1e6 : -1e6 });
      const terms = j === 0 ? { columns: [0], values: [1] } : { columns: [j, j - 1], values: [1, -1] };
      draft.addRow(`r${j}`, terms, j === 0 ? 2 : 0, j === 0 ? 2 : 0);
    }
    const noisy = Float64Array.from(draft.cost, (_, j) => 2 + 1e-9 * Math.sin(j));
    expect(polishPoint(draft.finish(), noisy, tolerances).every((value) => Math.abs(value - 2) < 1e-12)).toBe(
      true,
    );
  });

  it.each([
    { bound: -1, kept: -1 },
    { bound: 1, kept: null },
  ])('is not optimal beside the bound $bound', ({ bound, kept }) => {
    const outcome = pointOutcome(steep, Float64Array.of(3, 0, 1), tolerances, 'optimal', { bound });
    expect(outcome).toMatchObject({ status: 'feasible', bound: kept });
  });
});

describe('an optimum without multipliers', () => {
  const withinGap = parseProblem(
    'Minimize\n obj: x + 1e9 one\nSubject To\n r: x >= 1\nBounds\n one = 1\nEnd\n',
    'm.lp',
  );
  const claim = (x: number, bound: number) => {
    const outcome = pointOutcome(withinGap, Float64Array.of(x, 1), tolerances, 'optimal', { bound });
    return onSolver((solver) => classifyOutcome(withinGap, outcome, solver));
  };

  it('descends to a stationary point', () => {
    const { outcome, classified } = claim(5, 1e9);
    expect(outcome).toMatchObject({ status: 'optimal', objective: 1e9 + 1 });
    expect(classified?.stationarity.class).toBe('strong');
  });

  it('loses its proof if the descent passes the bound', () => {
    expect(claim(1e6, 1e9 + 1e6).outcome).toMatchObject({
      status: 'feasible',
      bound: null,
      objective: 1e9 + 1,
    });
  });
});
