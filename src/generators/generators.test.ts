import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { example1 } from '../model/builder/paper-examples.ts';
import { InputError } from '../model/errors.ts';
import { pairCount } from '../model/problem.ts';
import { rowOf } from '../model/sparse.ts';
import { validateProblem } from '../model/validate.ts';
import { generate, RecipeGrid } from './grid.ts';
import { Random } from './random.ts';
import { GENERATOR_VERSION, recipeName } from './recipe.ts';

const one = (spec) => [...generate(spec)][0];
const names = (spec) => [...new RecipeGrid(spec)].map(recipeName);

function digest(spec) {
  const { cost, lower, upper, rows, rowLower, rowUpper, hessian, pairs } = one(spec);
  const data = [cost, lower, upper, rows, rowLower, rowUpper, hessian, pairs.expression, pairs.constant];
  return createHash('sha256').update(JSON.stringify(data)).digest('hex').slice(0, 12);
}

/** The block of the pairs' expressions that multiplies y. */
function matrixM(problem) {
  const m = pairCount(problem);
  const n = problem.cost.length - m;
  return Array.from({ length: m }, (_, i) => {
    const dense = new Array(m).fill(0);
    const { columns, values } = rowOf(problem.pairs.expression, i);
    for (const [at, j] of columns.entries()) if (j >= n) dense[j - n] = values[at];
    return dense;
  });
}

describe('the random stream', () => {
  it('matches the reference output of xoshiro128** from the state 1, 2, 3, 4', () => {
    const random = Object.assign(new Random(0), { a: 1, b: 2, c: 3, d: 4 });
    const words = Array.from({ length: 6 }, () => Math.floor(random.uniform() * 2 ** 32));
    expect(words).toEqual([11520, 0, 5927040, 70819200, 2031721883, 1637235492]);
  });

  it('draws normals with mean 0 and variance 1, and whole numbers that include both ends', () => {
    const random = new Random(7);
    const draws = Array.from({ length: 20_000 }, () => random.normal());
    expect(draws.reduce((a, b) => a + b) / draws.length).toBeCloseTo(0, 1);
    expect(draws.reduce((a, b) => a + b * b, 0) / draws.length).toBeCloseTo(1, 1);
    expect(new Set(draws.map(() => random.integer(-2, 2)))).toEqual(new Set([-2, -1, 0, 1, 2]));
  });
});

describe('the families', () => {
  const sizes = {
    'lpcc-hu:pairs': 1,
    'lpcc-hu:kind=monotone:pairs': 1,
    'lpcc-yu:pairs': 1,
    'bilevel:followers': 2,
    'cournot:followers': 2,
    'network:nodes': 5,
    'network:objective=profit:nodes': 5,
  };

  it.each(Object.entries(sizes))('%s gives valid models of the stated size, one per seed', (spec, factor) => {
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 25 }), fc.nat(2 ** 31 - 1), (size, seed) => {
        const [first, second] = generate(`${spec}=${size}:seeds=${seed}..${seed + 1}`);
        expect(pairCount(validateProblem(first))).toBe(factor * size);
        expect(one(`${spec}=${size}:seeds=${seed}`)).toEqual(first);
        expect({ ...second, name: first.name }).not.toEqual(first);
      }),
      { seed: 1, numRuns: 15 },
    );
  });

  it('draws the same bits for as long as the generator version stays', () => {
    expect([GENERATOR_VERSION, ...Object.keys(sizes).map((spec) => digest(`${spec}=7:seeds=42`))]).toEqual([
      1,
      'fd4b47a06d6f',
      '253018e604cd',
      '8731786f598e',
      '6f33c8e5d9be',
      '8c69e18c6ca6',
      'c0942357195c',
      '3e7f87de4929',
    ]);
  });

  it.each(['lpcc-yu:pairs=12', 'lpcc-hu:pairs=12:kind=monotone'])(
    '%s has a positive semidefinite M',
    (spec) => {
      const M = matrixM(one(spec));
      expect(M.some((row, i) => row.some((value, j) => value !== M[j][i]))).toBe(true);
      fc.assert(
        fc.property(fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 12, maxLength: 12 }), (z) => {
          const form = M.reduce(
            (total, row, i) => total + z[i] * row.reduce((a, b, j) => a + b * z[j], 0),
            0,
          );
          expect(form).toBeGreaterThanOrEqual(-1e-9);
        }),
        { seed: 2 },
      );
    },
  );

  it('gives lpcc-yu the shape of the published instances with 100 pairs, rank 30 and density 70 %', () => {
    const problem = one('lpcc-yu');
    expect([problem.cost.length, problem.rowNames.length]).toEqual([102, 20]);
    // An entry of L is non-zero with probability 0.7 and then has a mean square of 10.
    const trace = matrixM(problem).reduce((total, row, i) => total + row[i], 0);
    expect(trace / (100 * 30 * 0.7 * 10)).toBeCloseTo(1, 1);
  });

  it('scales the network to 5,000 pairs, linear and with a few entries per pair', () => {
    const problem = one('network:nodes=1000');
    expect(pairCount(problem)).toBe(5000);
    expect(problem.hessian).toBeNull();
    expect(problem.pairs.expression.values.length).toBeLessThan(3 * 5000);
  });

  it('gives Example 1 for each K', () => {
    expect([...generate('example-1:K=0.5,10')]).toEqual([
      { ...example1(0.5), name: 'example-1_K0.5' },
      { ...example1(10), name: 'example-1_K10' },
    ]);
  });
});

describe('a spec', () => {
  it('crosses its values with its seeds, each once', () => {
    expect(names('gen:lpcc-hu:pairs=5,6,5:kind=general,monotone:seeds=3,2..3')).toEqual([
      'lpcc-hu_pairs5_seed2',
      'lpcc-hu_pairs5_seed3',
      'lpcc-hu_pairs5_monotone_seed2',
      'lpcc-hu_pairs5_monotone_seed3',
      'lpcc-hu_pairs6_seed2',
      'lpcc-hu_pairs6_seed3',
      'lpcc-hu_pairs6_monotone_seed2',
      'lpcc-hu_pairs6_monotone_seed3',
    ]);
  });

  it('means the same as text and as an object', () => {
    const spec = { family: 'cournot', parameters: { followers: [2, 3] }, seeds: [{ from: 1, to: 2 }, 9] };
    expect([...generate(spec)]).toEqual([...generate('cournot:followers=2..3:seeds=1..2,9')]);
  });

  it('holds four billion seeds without listing them', () => {
    const grid = new RecipeGrid('network:seeds=0..4294967295');
    expect(grid.size).toBe(2 ** 32);
    expect(grid.at(2 ** 32 - 1).seed).toBe(2 ** 32 - 1);
  });

  it.each([
    ['gen:lpcc', /no family "lpcc"; the families are lpcc-hu/],
    ['gen:cournot:pairs=3', /no parameter "pairs"; it has followers/],
    ['gen:cournot:followers=2.5', /followers=2.5: expected a whole number from 1 to 1000/],
    ['gen:lpcc-yu:density=70', /density=70: expected a number above 0 and at most 1/],
    ['gen:cournot:followers', /not NAME=VALUES/],
    ['gen:cournot:seeds=5..1', /5..1 is empty/],
    ['gen:cournot:seeds=1-9', /ranges such as 1..100/],
    ['gen:cournot:seeds=-1', /not a seed/],
    ['gen:cournot:seed=1:seeds=2', /sets seeds twice/],
    ['gen:example-1:seeds=1..3', /takes no seeds/],
  ])('refuses %s', (spec, message) => {
    expect(() => generate(spec)).toThrow(message);
    expect(() => generate(spec)).toThrow(InputError);
  });
});
