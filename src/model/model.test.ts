import { describe, expect, it } from 'vitest';
import { refusal } from '../../fixtures/reading.ts';
import { Model } from './builder/builder.ts';
import { sum } from './builder/expression.ts';
import { fromMatrices } from './builder/matrix-form.ts';
import { example1, example3 } from './builder/paper-examples.ts';
import { measure, residual } from './check.ts';
import { objectiveAt } from './program.ts';
import { resolveSettings } from './settings.ts';
import { rowOf } from './sparse.ts';

describe('the builder', () => {
  it('adds up repeated terms, drops those that cancel, and moves constants to the bounds', () => {
    const model = new Model();
    const [x, y] = model.variables('x', 2);
    const problem = model.constrain(sum(x, y, x, 3).le(y.plus(10))).build();
    expect(rowOf(problem.rows, 0)).toEqual({ columns: new Int32Array([0]), values: new Float64Array([2]) });
    expect([...problem.rowLower, ...problem.rowUpper]).toEqual([-Infinity, 7]);
  });

  it('leaves no coefficient where decimal terms cancel', () => {
    const model = new Model();
    const [x, y] = model.variables('x', 2);
    const row = sum(x.times(0.3), x.times(-0.1), x.times(-0.2), y);
    const problem = model.minimize(row.times(x)).constrain(row.le(1)).build();
    expect([...problem.rows.columns]).toEqual([1]);
    expect([...rowOf(problem.hessian, 0).columns]).toEqual([1]);
  });

  it('multiplies out a quadratic objective', () => {
    const model = new Model();
    const [x, y] = model.variables('x', 2);
    const problem = model.maximize(sum(x, y.times(2), 1).times(x.minus(3))).build();
    expect(objectiveAt(problem, [5, 7])).toBe((5 + 14 + 1) * 2);
  });

  it('takes a chain of 30,000 additions', () => {
    const model = new Model();
    const total = model.variables('x', 30_000).reduce((chain, x) => chain.plus(x), sum());
    expect(new Set(model.minimize(total).build().cost)).toEqual(new Set([1]));
  });

  it('takes an infinite right-hand side for no limit', () => {
    const model = new Model();
    const x = model.variable('x');
    const problem = model.constrain(x.le(Infinity)).constrain(x.plus(1).ge(-Infinity)).build();
    expect([...problem.rowLower, ...problem.rowUpper]).toEqual([-Infinity, -Infinity, Infinity, Infinity]);
  });

  it('leaves a built problem alone when the model grows', () => {
    const model = new Model();
    const x = model.variable('x');
    const before = model.build();
    const copy = structuredClone(before);
    model.minimize(x).constrain(x.le(1)).complement(x, model.variable('y'));
    expect(before).toEqual(copy);
  });

  it.each([
    [/two variables are named "x"/, (model) => model.variable('x')],
    [/"z" has the bounds NaN/, (model) => model.variable('z', { lower: Number.NaN })],
    [/"z" has the bounds Infinity/, (model) => model.variable('z', { lower: Infinity })],
    [/variable "z" has the bounds null/, (model) => model.variable('z', { lower: null })],
    [/unknown option "integer"/, (model) => model.variable('z', { integer: true })],
    [/unknown option "ub"/, (model, x) => model.complement(x, x, { ub: 1 })],
    [/unknown type "real"/, (model) => model.variable('z', { type: 'real' })],
    [/2.5 variables/, (model) => model.variables('z', 2.5)],
    [/already has an objective/, (model, x) => model.minimize(x).maximize(x)],
    [/cost of "x" is Infinity/, (model, x) => model.minimize(x.times(Infinity))],
    [/objective holds undefined/, (model, x) => model.minimize(sum(x, undefined))],
    [/row "r" has the coefficient NaN/, (model, x) => model.constrain(x.times(Number.NaN).le(1), 'r')],
    [/row "r" has the bounds/, (model, x) => model.constrain(x.ge(Infinity), 'r')],
    [/row "r" has the bounds/, (model, x) => model.constrain(x.between(undefined, 1), 'r')],
    [/row "r" needs a constraint/, (model, x) => model.constrain(x, 'r')],
    [/row "r" needs a constraint/, (model) => model.constrain(true, 'r')],
    [/needs a variable where it has an expression/, (model, x) => model.complement(x.plus(1), x)],
    [/"w", a variable of another model/, (model, x) => model.complement(x, new Model().variable('w'))],
    [/lists a variable twice/, (model, x) => model.sos1([x, x])],
  ])('refuses with %s', (reason, change) => {
    const model = new Model();
    const build = () => {
      change(model, model.variable('x'));
      model.build();
    };
    expect(refusal(build).reason).toMatch(reason);
  });

  it.each([0, -1, Infinity, Number.NaN])('has no Example 1 for K = %d', (K) => {
    expect(refusal(() => example1(K)).code).toBe('usage');
  });
});

describe('the matrix form', () => {
  const form = {
    c: [0, 0, -1],
    d: [0, -1],
    A: [
      [0, 0, -1],
      [0, 0, 0],
    ],
    B: [
      [0, 0],
      [0, -1],
    ],
    b: [-20, -10],
    q: [10, 0],
    N: [
      [-1, -1, 0],
      [0, -1, 1],
    ],
  };
  const sparse = (starts, columns, values) => ({
    starts: new Int32Array(starts),
    columns: new Int32Array(columns),
    values: new Float64Array(values),
  });

  it("gives the builder's Example 3, from dense rows or sparse ones", () => {
    const { cost, columnNames } = example3();
    const x = [1, 2, 4, 8, 16];
    expect(fromMatrices(form)).toMatchObject({ cost, columnNames, rowLower: new Float64Array(form.b) });
    expect(measure(fromMatrices(form), x)).toEqual(measure(example3(), x));
    expect(fromMatrices({ ...form, N: sparse([0, 2, 4], [0, 1, 1, 2], [-1, -1, -1, 1]) })).toEqual(
      fromMatrices(form),
    );
  });

  it("reads Q as z'Qz / 2, symmetric or not", () => {
    expect(
      objectiveAt(
        fromMatrices({
          c: [0],
          d: [0],
          q: [0],
          Q: [
            [2, 4],
            [0, 6],
          ],
        }),
        [3, 5],
      ),
    ).toBe(9 + 30 + 75);
  });

  it.each([
    [/q has 1 entries, but d has 2/, { q: [1] }],
    [/A has 2 rows, but needs 0/, { b: undefined }],
    [
      /row 2 of N does not fit its 3 columns/,
      {
        N: [
          [1, 1, 1],
          [1, 1],
        ],
      },
    ],
    [/row 1 of M does not fit its 2 columns/, { M: sparse([0, 1, 1], [2], [1]) }],
    [/starts of M/, { M: sparse([0, 1, 3], [0, 1], [1, 1]) }],
    [/starts of M/, { M: sparse([1, 2, 2], [0, 1], [1, 1]) }],
    [/starts of M/, { M: sparse([0, 1, 2], [0, 1], [1]) }],
    [/cost of "x2" is NaN/, { c: [0, undefined, 1] }],
    [/"row2" has the bounds NaN/, { b: [1, null] }],
    [/"g1" has the constant NaN/, { q: [null, 1] }],
    [/integers holds 5/, { integers: [5] }],
    [/sense must be/, { sense: 'maximize' }],
    [/needs the list c/, { c: undefined }],
    [
      /has no field "m"/,
      {
        m: [
          [1, 0],
          [0, 1],
        ],
      },
    ],
  ])('refuses with %s', (reason, change) => {
    expect(refusal(() => fromMatrices({ ...form, ...change }))).toMatchObject({
      code: 'invalid-model',
      reason: expect.stringMatching(reason),
    });
  });
});

describe('the check of a point', () => {
  it("measures the paper's solutions of Example 1", () => {
    expect(measure(example1(), [7, 3, 0, 0, 0, 0, 3, 3, 1, 0])).toEqual({ f: 0, fPen: 17, maxViolation: 0 });
    expect(measure(example1(), [7, 0, 0, 0, 0, 3, 0, 3, 1, 0])).toEqual({ f: 3, fPen: 3.5, maxViolation: 3 });
  });

  it.each([
    [[0, 10, 10, 0, 0], 0, expect.any(String)],
    [[0, 10, 40, 0, 0], 0.5, 'row "row1"'],
    [[-2, 0, 0, 0, 0], 1, 'variable "x1"'],
    [[0, 1, 0.5, 0, 0], 0.5, 'pair "g2"'],
    [[0, 0, 0, Number.NaN, 0], Infinity, 'variable "y1"'],
  ])('finds the worst breach of Example 3 at %j', (x, size, place) => {
    expect(residual(example3(), x)).toEqual({ size, place });
  });
});

describe('the settings', () => {
  it.each([
    [/^L:/, { L: -1 }],
    [/^timeLimit:/, { timeLimit: 0 }],
    [/^tolerances.gap:/, { tolerances: { gap: Number.NaN } }],
    [/timelimit/, { timelimit: 5 }],
  ])('name what is wrong: %s', (reason, input) => {
    expect(refusal(() => resolveSettings(input)).reason).toMatch(reason);
  });
});
