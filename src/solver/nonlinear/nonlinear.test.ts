import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { smoothExpression } from '../../../fixtures/nonlinear-models.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';
import { abs, cos, exp, log, sin, sqrt } from '../../model/builder/functions.ts';
import { Deadline } from '../../model/deadline.ts';
import { Draft } from '../../model/draft.ts';
import { GraphValues } from '../../model/nonlinear/evaluate.ts';
import { FUNCTIONS } from '../../model/nonlinear/graph.ts';
import { rowDot, rowOf } from '../../model/sparse.ts';
import { CONCAVE, CONVEX, shapesOf } from './convexity/shapes.ts';
import { Functions } from './derivatives/functions.ts';
import { SymmetricSystem } from './linear-algebra/symmetric-system.ts';
import { LocalSolver } from './local-solver.ts';

const FREE = { lower: -Infinity };
const choices = fc.array(fc.noBias(fc.nat(2 ** 15)), { minLength: 1, maxLength: 10 });
const within = (least, most) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => least + ((most - least) * k) / 1000);
const point = (size, least, most) => fc.array(within(least, most), { minLength: size, maxLength: size });

/** The value and the gradient of 0.5 f + Σ (i + 2) row i, and its dense Hessian. */
function lagrangianAt(functions, x) {
  expect(functions.evaluate(x)).toBe(true);
  functions.differentiate();
  const weights = functions.rowValues.map((_, i) => i + 2);
  const gradient = functions.gradient.map((slope) => slope / 2);
  let value = functions.objective / 2;
  for (const [i, weight] of weights.entries()) {
    value += weight * functions.rowValues[i];
    const { columns, values } = rowOf(functions.jacobian, i);
    for (const [at, j] of columns.entries()) gradient[j] += weight * values[at];
  }
  functions.differentiateTwice(0.5, weights);
  const hessian = Array.from(x, () => new Float64Array(x.length));
  const { firsts, seconds, values } = functions.hessian;
  for (const [k, entry] of values.entries())
    hessian[firsts[k]][seconds[k]] = hessian[seconds[k]][firsts[k]] = entry;
  return { value, gradient, hessian };
}

function expectExactDerivatives(problem, x) {
  const functions = new Functions(problem);
  const exact = lagrangianAt(functions, x);
  const curves = problem.nonlinear && new GraphValues(problem.nonlinear.graph, x);
  for (const [i, value] of functions.rowValues.entries())
    expect(value).toBeCloseTo(
      rowDot(problem.rows, i, x) + (curves?.valueOf(problem.nonlinear.rows[i]) ?? 0),
      10,
    );
  const expectNear = (found, expected) =>
    expect(Math.abs(found - expected)).toBeLessThan(1e-6 * (1 + Math.abs(expected)));
  for (const j of x.keys()) {
    const [up, down] = [1e-6, -1e-6].map((step) => lagrangianAt(functions, x.with(j, x[j] + step)));
    expectNear(exact.gradient[j], (up.value - down.value) / 2e-6);
    for (const i of x.keys()) expectNear(exact.hessian[i][j], (up.gradient[i] - down.gradient[i]) / 2e-6);
  }
}

describe('derivatives', () => {
  it('agree with central differences on random expressions', () => {
    const holds = fc.property(
      choices,
      choices,
      point(4, 0.5, 1.5),
      fc.boolean(),
      (first, second, x, isQuadratic) => {
        const model = new Model();
        const v = model.variables('v', 4);
        model.minimize(isQuadratic ? v[0].plus(v[2]).times(v[2].minus(v[3], 1)) : smoothExpression(v, first));
        model
          .constrain(smoothExpression(v, second).plus(v[1]).le(1))
          .constrain(smoothExpression(v, first).ge(0));
        expectExactDerivatives(model.build(), Float64Array.from(x));
      },
    );
    fc.assert(holds, { seed: 1, numRuns: 100 });
  });

  it.each(FUNCTIONS)('agree with central differences for %s', (name) => {
    const draft = new Draft();
    const operands = [draft.graph.apply(name, ~draft.addColumn('x'))];
    draft.addRow(
      'r',
      { columns: [], values: [], node: draft.graph.sum({ constant: 0, operands, weights: [1] }) },
      0,
      1,
    );
    expectExactDerivatives(draft.finish(), Float64Array.of(name === 'acosh' ? 1.7 : 0.6));
  });
});

describe('the sparse factorisation', () => {
  it('solves diagonally dominant systems of any pattern, and counts their negative eigenvalues', () => {
    const holds = fc.property(
      fc.noBias(fc.integer({ min: 1, max: 130 })),
      fc.constantFrom(0.01, 0.05, 0.2, 0.9),
      fc.nat(),
      (size, density, seed) => {
        const noise = (k) => Math.abs((Math.sin(seed + 1.7 * k) * 1e4) % 1);
        const places = [];
        for (let i = 0; i < size; i++)
          for (let j = 0; j < i; j++) if (noise(i * size + j) < density) places.push([i, j]);
        const system = new SymmetricSystem(
          size,
          Int32Array.from(places, ([i]) => i),
          Int32Array.from(places, ([, j]) => j),
        );
        const solution = Array.from({ length: size }, (_, j) => noise(-j) - 0.5);
        for (let j = 0; j < size; j++) {
          system.diagonal[j] = j % 3 === 0 ? -size : size;
          system.rightSide[j] = system.diagonal[j] * solution[j];
        }
        for (const [k, [i, j]] of places.entries()) {
          system.values[k] = 2 * noise(k + 0.5) - 1;
          system.rightSide[i] += system.values[k] * solution[j];
          system.rightSide[j] += system.values[k] * solution[i];
        }
        expect(system.factorise()).toBe(Math.ceil(size / 3));
        system.solve(Infinity);
        expect(Math.max(...solution.map((value, j) => Math.abs(value - system.solution[j])))).toBeLessThan(
          1e-12,
        );
      },
    );
    fc.assert(holds, { seed: 2, numRuns: 60 });
  });

  it('orders a star without fill, whichever vertex comes first', () => {
    const system = new SymmetricSystem(
      50,
      new Int32Array(49),
      Int32Array.from({ length: 49 }, (_, k) => k + 1),
    );
    expect(system.work).toBeLessThanOrEqual(2 * 50);
  });
});

describe('the interior-point method', () => {
  const solve = (model, start) =>
    new LocalSolver(model.build(), new Deadline(null)).solve(Float64Array.from(start));

  it('reaches the published minimum of Hock and Schittkowski 71, and again from it in a few steps', () => {
    const model = new Model();
    const [a, b, c, d] = model.variables('x', 4, { lower: 1, upper: 5 });
    model.minimize(
      a
        .times(d)
        .times(sum(a, b, c))
        .plus(c),
    );
    model
      .constrain(a.times(b).times(c).times(d).ge(25))
      .constrain(sum([a, b, c, d].map((x) => x.pow(2))).eq(40));
    const solver = new LocalSolver(model.build(), new Deadline(null));
    const cold = solver.solve(Float64Array.of(1, 5, 5, 1));
    expect(cold.objective).toBeCloseTo(17.0140173, 6);
    const { iterations } = solver;
    expect(solver.solve(cold, { barrier: 1e-9 }).objective).toBeCloseTo(17.0140173, 6);
    expect(solver.iterations - iterations).toBeLessThan(3);
  });

  it('restores feasibility on the example of Wächter and Biegler 2000, where steps alone jam', () => {
    const model = new Model();
    const [x, s, t] = [model.variable('x', FREE), model.variable('s'), model.variable('t')];
    model.minimize(x).constrain(x.pow(2).minus(s).eq(-1)).constrain(x.minus(t).eq(1));
    const { status, objective } = solve(model, [-3, 1, 1]);
    expect([status, Number(objective.toFixed(6))]).toEqual(['converged', 1]);
  });

  it('leaves a maximum for a minimum, by inertia correction', () => {
    const model = new Model();
    model.minimize(cos(model.variable('x', FREE)));
    expect(solve(model, [0.01]).objective).toBeCloseTo(-1, 9);
  });

  it('finds the domain of a logarithm, and shortens the steps that leave it', () => {
    const model = new Model();
    const x = model.variable('x', FREE);
    model.minimize(x.minus(log(x.minus(40))));
    for (const start of [0, 500]) expect(solve(model, [start]).x[0]).toBeCloseTo(41, 6);
  });

  it('ends in the corner of abs', () => {
    const model = new Model();
    const [x, y] = model.variables('x', 2, FREE);
    model.minimize(abs(x.minus(3)).plus(abs(x.plus(y)).times(2), y.times(0.5)));
    expect(solve(model, [0, 0]).objective).toBeCloseTo(-1.5, 6);
  });

  it('takes rows that repeat each other', () => {
    const model = new Model();
    const [x, y] = model.variables('x', 2, FREE);
    model
      .minimize(exp(x).plus(exp(y)))
      .constrain(x.plus(y).eq(2))
      .constrain(x.plus(y).times(3).eq(6));
    expect(solve(model, [5, 0]).objective).toBeCloseTo(2 * Math.E, 7);
  });
});

describe('convexity', () => {
  const shapeOf = (make, bounds = FREE) => {
    const model = new Model();
    return shapesOf(model.constrain(make(...model.variables('x', 3, bounds)).le(1)).build()).rows[0];
  };

  it.each([
    [
      'a semidefinite form',
      CONVEX,
      (x, y, z) => sum(x.pow(2), y.pow(2), z.pow(2)).minus(x.times(y), y.times(z), z.times(x)),
    ],
    [
      'a form with only its 2 by 2 minors positive',
      0,
      (x, y, z) =>
        sum(x.pow(2), y.pow(2), z.pow(2)).minus(sum(x.times(y), y.times(z), z.times(x)).times(1.1)),
    ],
    ['a norm', CONVEX, (x, y) => sqrt(x.pow(2).plus(y.minus(1).pow(2)))],
    ['entropy', CONVEX, (x) => x.times(log(x))],
    ['the logarithm of a concave function', CONCAVE, (x, y) => log(sqrt(x).minus(exp(y)))],
    ['a cube', 0, (x) => x.pow(3)],
    ['a reciprocal', 0, (x) => x.pow(-1)],
    ['an inverse square', 0, (x) => x.pow(-2)],
  ])('of %s is %d', (_, shape, make) => expect(shapeOf(make)).toBe(shape));

  it('follows the bounds', () => {
    expect(shapeOf((x, y) => x.pow(3).plus(y.pow(-1)), { lower: 0 })).toBe(CONVEX);
  });

  it('is never claimed against a chord', () => {
    const steps = [
      exp,
      log,
      abs,
      sin,
      cos,
      sqrt,
      ...[2, 3, 4, 1.5, -1, -2, -0.5].map((p) => (e) => e.pow(p)),
      (e) => e.times(-1),
      (e) => e.minus(1),
    ];
    let claims = 0;
    const holds = fc.property(
      fc.array(fc.constantFrom(...steps), { minLength: 1, maxLength: 3 }),
      within(-3, 2),
      point(6, 0, 1),
      (chain, lower, shares) => {
        const model = new Model();
        const problem = model
          .constrain(
            chain.reduce((e, step) => step(e), model.variable('x', { lower, upper: lower + 2 })).le(1),
          )
          .build();
        if (!problem.nonlinear) return;
        const [shape] = shapesOf(problem).rows;
        const at = (share) =>
          new GraphValues(problem.nonlinear.graph, [lower + 2 * share]).valueOf(problem.nonlinear.rows[0]);
        for (let k = 1; k < shares.length && shape !== 0; k++) {
          const [a, b, middle] = [at(shares[k - 1]), at(shares[k]), at((shares[k - 1] + shares[k]) / 2)];
          if (!Number.isFinite(a + b)) continue;
          claims++;
          expect((shape === CONVEX ? 1 : -1) * (middle - (a + b) / 2)).toBeLessThanOrEqual(
            1e-9 * (1 + Math.abs(a) + Math.abs(b)),
          );
        }
      },
    );
    fc.assert(holds, { seed: 3, numRuns: 1000 });
    expect(claims).toBeGreaterThan(1000);
  });
});
