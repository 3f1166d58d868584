import { describe, expect, it } from 'vitest';
import { onSolver, outcomeOf } from '../../fixtures/optimum.ts';
import { assertClose, assertProves, exactFrontier } from '../../fixtures/oracle/checks.ts';
import { ExactMpec } from '../../fixtures/oracle/exact-mpec.ts';
import { refusal } from '../../fixtures/reading.ts';
import { forSeeds, smallMpec } from '../../fixtures/small-mpecs.ts';
import { Model } from '../model/builder/builder.ts';
import { sum } from '../model/builder/expression.ts';
import { example1, example2, example3 } from '../model/builder/paper-examples.ts';
import { schurForm, toProblem } from '../model/formulations/formulations.ts';
import { reduce } from '../model/reduction.ts';
import { validateProblem } from '../model/validate.ts';
import { sweepChunks, sweepPoints } from './sweep.ts';

const near = (value) => expect.closeTo(value, 7);
const anyShape = (seed) => ({ mixed: seed % 2 === 0, sets: seed % 3 === 0 });

describe.each(['penalty', 'penalty-schur'] as const)('%s', (method) => {
  it.each([
    [0.1, 0, 17, 'feasible'],
    [1, 3, 3.5, 'not-complementary'],
    [3, 6, 2, 'feasible'],
  ])('gives the row of Table 1 for L = %d', (L, f, fPen, status) => {
    expect(outcomeOf(example1(), method, { L })).toMatchObject({
      status,
      objective: near(f),
      fPen: near(fPen),
      L,
    });
  });

  it('reaches the exact minimum of f + L fPen, and never calls the MPEC unbounded', () => {
    forSeeds(200, (seed) => {
      const problem = smallMpec(seed, { ...anyShape(seed), integers: seed % 5 === 0 });
      const sevenths = (seed >> 8) % 30;
      const L = sevenths / 7;
      const exact = new ExactMpec(problem).penaltyOptimum([BigInt(sevenths), 7n]);
      const { status, objective, fPen } = outcomeOf(problem, method, { L });
      if (typeof exact === 'string') expect(status).toBe(exact === 'unbounded' ? 'no-solution' : exact);
      else assertClose(objective + (problem.sense === 'max' ? -L : L) * fPen, exact, 'f + L fPen');
    });
  });

  it.each([1e6, 1e12, 1e20])('does not lose f behind L = %d', (L) => {
    forSeeds(40, (seed) => {
      const problem = smallMpec(seed, anyShape(seed));
      const exact = exactFrontier(problem);
      const last = exact === 'infeasible' ? undefined : exact.after.at(-1);
      for (const engine of ['auto', 'sparse', 'highs'] as const) {
        expect(outcomeOf(problem, method, { L, engine })).toMatchObject(
          last
            ? { objective: near(last.f), fPen: near(last.fPen) }
            : { status: exact === 'infeasible' ? exact : 'no-solution' },
        );
      }
    });
  });

  it('takes one weight per pair, or per side', () => {
    expect(outcomeOf(example3(), method, { L: [9, 0] }).objective).toBeCloseTo(-30);
    expect(outcomeOf(example3(), method, { L: [0, 9] }).objective).toBeCloseTo(-10);
    expect(outcomeOf(example2(), method, { L: { y: [2.1], g: [0] } }).objective).toBeCloseTo(0);
    expect(outcomeOf(example2(), method, { L: { y: [1.9], g: [0] } }).objective).toBeCloseTo(-4);
    expect(refusal(() => outcomeOf(example3(), method, { L: [1] })).reason).toMatch(/1 weights.*2 pairs/);
  });
});

describe('relaxation', () => {
  it('bounds the optimum, and is called optimal only where it is', () => {
    forSeeds(150, (seed) => {
      const problem = smallMpec(seed, { ...anyShape(seed), integers: seed % 5 === 0 });
      const exact = new ExactMpec(problem);
      const relaxed = exact.penaltyOptimum([0n, 1n]);
      const outcome = outcomeOf(problem, 'relaxation');
      if (outcome.status === 'no-solution') expect(relaxed).toBe('unbounded');
      else if (outcome.status === 'not-complementary') assertClose(outcome.bound, relaxed, 'bound');
      else assertProves(outcome, exact.optimum());
    });
  });
});

describe.each(['auto', 'sparse', 'highs'] as const)('a sweep on the engine %s', (engine) => {
  const many = Array.from({ length: 81 }, (_, k) => ((k * 37) % 81) / 12);

  it.each([
    ['few values', [2, 0, 1, 0.37, 2]],
    ['more values than vertices', many],
    ['very large and very small values', [1e15, 1e-12, 1e9]],
    ['very large values alone', [1e13, 1e18]],
  ])('has the solution with the least fPen at each of %s', (_, Ls) => {
    forSeeds(50, (seed) => {
      const problem = smallMpec(seed, anyShape(seed));
      const exact = exactFrontier(problem);
      const expected = Ls.map((L) => {
        if (exact === 'infeasible') return { L, status: exact, f: null };
        const face = exact.after[exact.Ls.findLastIndex((from) => from <= L * (1 + 1e-12))];
        return face ? { L, f: near(face.f), fPen: near(face.fPen) } : { L, status: 'no-solution', f: null };
      });
      expect(onSolver((solver) => sweepPoints(problem, solver, Ls), { engine })).toMatchObject(expected);
    });
  });

  it('tells where Example 1 is complementary', () => {
    const points = onSolver((solver) => sweepPoints(example1(), solver, [0.2, 0.23, 1.99, 2.01]), { engine });
    expect(points.map((point) => point.complementary)).toEqual([true, false, false, true]);
  });
});

describe('the chunks of a sweep', () => {
  it('hold every index once, in order of L', () => {
    const Ls = Array.from({ length: 101 }, (_, k) => (k * 37) % 101);
    const model = new Model();
    model.variable('x', { type: 'integer' });
    const chunks = sweepChunks(model.build(), Ls);
    expect(chunks.length).toBeGreaterThan(1);
    expect(chunks.flat().map((index) => Ls[index])).toEqual([...Ls.keys()]);
  });
});

describe('a formulation as a model of its own', () => {
  it('has the optimum of the original', () => {
    forSeeds(40, (seed) => {
      const problem = smallMpec(seed, { ...anyShape(seed), size: 3 });
      assertProves(
        outcomeOf(toProblem(schurForm(reduce(problem)), 'schur')),
        new ExactMpec(problem).optimum(),
      );
    });
  });

  it("leaves the user's names alone where its own would clash", () => {
    const model = new Model();
    const names = ['p_g', 'p_g_2', 'u1'];
    const [y, x, u] = names.map((name) => model.variable(name));
    const problem = toProblem(
      schurForm(reduce(model.complement(y, sum(x, u), { name: 'p' }).build())),
      'schur',
    );
    expect(validateProblem(problem).columnNames.slice(0, 5)).toEqual([...names, 'p_g_3', 'u1_2']);
  });
});
