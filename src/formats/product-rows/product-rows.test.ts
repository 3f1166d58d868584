import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectOptimum, optimumOf } from '../../../fixtures/optimum.ts';
import { outline, scratchFolder } from '../../../fixtures/reading.ts';
import { solve } from '../../commands/solve.ts';
import { measure, residual } from '../../model/check.ts';
import { Draft } from '../../model/draft.ts';
import { parseProblem } from '../read.ts';
import { writeProblem } from '../write.ts';
import { withProductPairs } from './product-rows.ts';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 40);
const read = (rows, bounds = '') => parseProblem(`min\n obj: a\nst\n${rows}\nbounds\n${bounds}\nend`, 'a.lp');
const COLUMNS = [0, 1, 2, 3, 4, 5];

/** An affine factor, as its six coefficients and its constant. */
const small = fc.integer({ min: -3, max: 3 });
const factors = (columns) => {
  const spread = (values, constant) => [...COLUMNS.map((j) => values[columns.indexOf(j)] ?? 0), constant];
  return {
    bound: fc.tuple(fc.nat(columns.length - 1), fc.boolean()).map(([k, isLower]) =>
      spread(
        columns.map((_, at) => (at === k ? (isLower ? 1 : -1) : 0)),
        isLower ? 1 : 4,
      ),
    ),
    row: fc
      .tuple(
        fc.array(
          small.map((value) => value || 1),
          { minLength: columns.length, maxLength: columns.length },
        ),
        fc.nat(6),
      )
      .map(([values, constant]) => spread(values, constant)),
  };
};
const primal = factors([0, 1, 2]);
const weight = fc.constantFrom(1, 0.1, 3, 2500);
/** As in a KKT system: each product has a multiplier of its own, times the slack of a bound or a row. */
const sums = fc.tuple(
  ...[3, 4, 5].map((j) => fc.tuple(weight, factors([j]).bound, fc.oneof(primal.bound, primal.row))),
);
const models = fc.noBias(
  fc.record({
    cost: fc.array(small, { minLength: 6, maxLength: 6 }),
    products: fc.oneof(
      fc.tuple(sums, fc.integer({ min: 1, max: 3 })).map(([all, count]) => all.slice(0, count)),
      fc.tuple(fc.tuple(weight, primal.row, factors([2, 3]).row)),
    ),
    side: fc.constantFrom(1, -1),
    isEquation: fc.boolean(),
  }),
);

/** Every variable lies in [-1, 4], and a row keeps each factor non-negative. */
function base({ cost, products }) {
  const draft = new Draft();
  for (const j of COLUMNS) draft.addColumn(`x${j}`, { cost: cost[j], lower: -1, upper: 4 });
  for (const [k, factor] of products.flatMap(([, ...pair]) => pair).entries())
    draft.addRow(`sign${k}`, { columns: COLUMNS, values: factor }, -factor[6], Infinity);
  return draft;
}

function withRow(model) {
  const draft = base(model);
  const { graph } = draft;
  const operand = (factor) => {
    const used = COLUMNS.filter((j) => factor[j] !== 0);
    return graph.operand({
      constant: factor[6],
      operands: used.map((j) => ~j),
      weights: used.map((j) => factor[j]),
    });
  };
  const node = graph.sum({
    constant: 0,
    operands: model.products.map(([, a, b]) => graph.product(operand(a), operand(b))),
    weights: model.products.map(([weight]) => model.side * weight),
  });
  const far = model.isEquation ? 0 : Infinity;
  draft.addRow(
    'products',
    { columns: [], values: [], node },
    model.side > 0 ? -far : 0,
    model.side > 0 ? 0 : far,
  );
  return draft.finish();
}

/** The best over every choice of the factor that is zero. */
function enumerated(model) {
  const optima = Array.from({ length: 2 ** model.products.length }, (_, choice) => {
    const draft = base(model);
    for (const [k, [, ...pair]] of model.products.entries()) {
      const factor = pair[(choice >> k) & 1];
      draft.addRow('', { columns: COLUMNS, values: factor }, -factor[6], -factor[6]);
    }
    return optimumOf(draft.finish()) ?? Infinity;
  });
  return Math.min(...optima) === Infinity ? null : Math.min(...optima);
}

describe('a product row', () => {
  it('gives a linear MPEC with the optimum of brute force, in factors or multiplied out', () => {
    const check = (model) => {
      const expected = enumerated(model);
      for (const format of ['nl', 'lp', 'mps', 'mof']) {
        const { text } = writeProblem(withRow(model), format);
        const problem = parseProblem(text);
        expect(problem.nonlinear, text).toBeUndefined();
        expectOptimum(optimumOf(problem), expected, text);
      }
    };
    fc.assert(fc.property(models, check), { seed: 2, numRuns: RUNS, endOnFailure: true });
  });

  it('keeps the set of points of any quadratic row that it rewrites', () => {
    const term = fc.tuple(fc.nat(3), fc.nat(3), fc.integer({ min: -1, max: 2 }));
    const bounds = fc.constantFrom(
      [0, 2],
      [0, Infinity],
      [-1, 1],
      [1, 2],
      [-Infinity, 0],
      [-Infinity, Infinity],
    );
    let rewritten = 0;
    const check = (terms, limits) => {
      const draft = new Draft();
      for (const [lower, upper] of limits) draft.addColumn(`x${draft.cost.length}`, { lower, upper });
      const { graph } = draft;
      const one = graph.sum({ constant: 1, operands: [~0], weights: [-1] });
      const operands = terms.map(([i, j]) => graph.product(i < 3 ? ~i : one, j < 3 ? ~j : one));
      draft.addRow(
        'q',
        {
          columns: [],
          values: [],
          node: graph.sum({ constant: 0, operands, weights: terms.map(([, , value]) => value) }),
        },
        -Infinity,
        0,
      );
      const before = draft.finish();
      const after = withProductPairs(before);
      if (after === before || after.helpers) return;
      rewritten++;
      for (let code = 0; code < 125; code++) {
        const x = [1, 5, 25].map((unit) => (Math.floor(code / unit) % 5) - 2);
        expect(residual(after, x).size === 0 && measure(after, x).maxViolation === 0, `${x}`).toBe(
          residual(before, x).size === 0,
        );
      }
    };
    fc.assert(
      fc.property(fc.array(term, { minLength: 1, maxLength: 3 }), fc.tuple(bounds, bounds, bounds), check),
      { seed: 2, numRuns: 10 * RUNS },
    );
    expect(rewritten).toBeGreaterThan(RUNS);
  });

  it.each([
    ['c: [ 5 a * b ] = 0', '', { c: { y: 'a', box: [0, Infinity], g: { b: 1 }, constant: 0 } }],
    ['c: [ a * b + a * d ] <= 0', '', { c_1: { y: 'a', g: { b: 1 } }, c_2: { y: 'a', g: { d: 1 } } }],
    ['c: [ a * b ] >= 0', '-inf <= b <= 0', { c: { y: 'a', g: { b: -1 } } }],
    [
      'cap: a + 2 b <= 6\n c: 12 m + [ - 2 m * a - 4 m * b ] = 0',
      '',
      { c: { y: 'm', g: { a: -1, b: -2 }, constant: 6 } },
    ],
    [
      'cap: a + b + s = 6\n c: 6 m + [ - m * a - m * b ] = 0',
      '',
      { c: { y: 'm', g: { a: -1, b: -1 }, constant: 6 } },
    ],
  ])('reads %j as pairs', (rows, bounds, pairs) => {
    const problem = read(rows, bounds);
    expect(outline(problem).pairs).toMatchObject(pairs);
    expect(problem.nonlinear).toBeUndefined();
    expect(problem.rowNames).not.toContain('c');
  });

  it.each([
    ['c: [ a * b ] = 0', 'b free'],
    ['c: [ a * b ] <= 1e-9', ''],
    ['c: [ a * b ] >= 0', ''],
    ['c: [ a * b - d * e ] = 0', ''],
    ['c: [ a * b ] - d <= 0', ''],
    ['c: z = 1 -> [ a * b ] <= 0', 'binary\n z'],
  ])('leaves %j with the bounds %j nonlinear', (rows, bounds) => {
    expect(read(rows, bounds).nonlinear).toBeDefined();
  });

  it("may be the leader's row in a bilevel file", async () => {
    const model =
      'max\n obj: 2 a + b + y\nst\n c: [ a * b ] = 0\n f: y - b >= 0\nbounds\n a <= 2\n b <= 3\nend';
    const path = scratchFolder({ 'a.lp': model, 'a.aux': 'N 1\nM 1\nLC y\nLR 1\nLO 1' });
    expect((await solve(path('a.lp'))).objective).toBeCloseTo(6);
  });
});
