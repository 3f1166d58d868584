import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, outcomeOf } from '../../fixtures/optimum.ts';
import { Source } from '../formats/text/source.ts';
import { convert, example3, example4, generate, Model, parseProblem, solve, sum } from '../index.ts';
import { parseStart } from '../inputs/start.ts';
import { briefSearch } from '../methods/sos1/sos1.ts';
import { completeStart } from '../methods/sos1/start.ts';
import { measure, residual } from '../model/check.ts';
import { schurForm } from '../model/formulations/formulations.ts';
import { liftPoint } from '../model/formulations/lift.ts';
import { reduce } from '../model/reduction.ts';
import { rowDot } from '../model/sparse.ts';

const folder = mkdtempSync(join(tmpdir(), 'mpec-start-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function from(start, problem = example4(), options = {}) {
  const warnings = [];
  const solution = await solve(problem, {
    start,
    workers: 1,
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  return { ...solution, warnings };
}

describe('a start', () => {
  // In Example 4 each follower makes (12 - x) / 3, and f = -x (12 - x) / 3.
  it.each([
    ['a whole point', { x: 3, y1: 3, y2: 3 }, -9],
    ["the leader's choice alone", { x: 9 }, -9],
    ['an earlier result', { status: 'optimal', values: { x: 0, y1: 4, y2: 4 } }, 0],
  ])('may be %s, and does not change the optimum', async (_, start, objective) => {
    const solution = await from(start);
    expect(solution).toMatchObject({ status: 'optimal', objective: expect.closeTo(-12), warnings: [] });
    expect(solution.start).toEqual({ objective: expect.closeTo(objective), message: null });
  });

  it.each([
    [{ x: -1 }, 'ignored: "x" is -1, outside its bounds'],
    [{ y1: 5 }, 'ignored: no complementary point with its values'],
    [{ x: 3, y1: 2.9, y2: 3.1 }, 'repaired, with some values ignored: it breaks pair "g1"'],
    [{ z: 1 }, 'ignored: the model has no variable "z"'],
    [{ x: 3, z: 1 }, 'values for "z" are ignored'],
    [{ x: Number.NaN }, 'not a finite number'],
    [{ status: 'infeasible', values: {} }, 'it holds no values'],
    [[3, 3, 3], 'values by name'],
  ])('%j is reported, and does no harm', async (start, warning) => {
    const { status, objective, warnings } = await from(start);
    expect([status, objective, warnings]).toEqual([
      'optimal',
      expect.closeTo(-12),
      [expect.stringContaining(warning)],
    ]);
  });

  it.each([9e-7, 9e-10])('gains nothing from breaking a pair by %d', async (miss) => {
    const model = new Model();
    const y = model.variable('y', { upper: 1 });
    const { objective } = await from({ y: miss }, model.maximize(y.times(1e7)).complement(y, 1).build());
    expect(objective).toBe(0);
  });

  it.each([
    [3, { objective: -3, message: null }],
    [9, { objective: null, message: expect.stringContaining('outside its bounds') }],
  ])('of %d in a MathOptFormat or .nl file is used or reported, without a warning', async (value, start) => {
    const model = new Model();
    const x = model.variable('x', { upper: 5 });
    const problem = model.minimize(x.times(-1)).build();
    const mof = JSON.parse((await convert(problem, { format: 'mof' })).text);
    mof.variables[0].primal_start = value;
    const nl = `${(await convert(problem, { format: 'nl' })).text}x1\n0 ${value}\n`;
    for (const read of [parseProblem(JSON.stringify(mof), 'a.mof.json'), parseProblem(nl, 'a.nl')])
      expect(await from(undefined, read)).toMatchObject({ objective: -5, start, warnings: [] });
  });

  it('may spell names as an LP file does', async () => {
    const model = new Model();
    const x = model.variables('x', ['a'], { upper: 3 });
    expect((await from({ 'x(a)': 2 }, model.maximize(sum(x)).build())).start.objective).toBe(2);
  });

  it('is kept by a search that has no time', async () => {
    const [problem] = generate('lpcc-yu:pairs=12');
    const { x, objective } = outcomeOf(problem);
    const hurried = (start) => outcomeOf({ ...problem, start }, 'sos1', { timeLimit: 1e-9 }).objective;
    expect([hurried(undefined), hurried(x)]).toEqual([null, expect.closeTo(objective)]);
  });

  it("keeps the leader's choice from a market with other loads and costs", () => {
    const [earlier, later] = generate('market:kind=storage:hours=3:seeds=1,2');
    const guess = outcomeOf(earlier).x;
    const { x, fault } = onSolver((solver) => completeStart(later, guess, solver, briefSearch));
    expect(fault).toMatch(/it breaks/);
    expect(Math.max(residual(later, x).size, measure(later, x).maxViolation)).toBeLessThan(1e-6);
  });

  it('is read from a run folder, and said to be of no use to a penalty method', async () => {
    const out = join(folder, 'run');
    await solve(example3(), { out, workers: 1 });
    expect((await from(out, example3())).start.objective).toBeCloseTo(-20);
    expect((await from(out, example3(), { method: 'penalty' })).warnings).toEqual([
      'the start has no effect on penalty',
    ]);
  });

  it('is ignored if its file is damaged, and an error if there is no such file', async () => {
    const path = join(folder, 'start.txt');
    await expect(from(path)).rejects.toThrow('no such file');
    writeFileSync(path, 'x 3\ny1 three\n');
    expect((await from(path)).warnings).toEqual([
      expect.stringContaining('start.txt:2: expected a name and a number'),
    ]);
  });

  it.each([
    '{ "values": { "p[a,1]": 1.5, "y": -2 } }',
    'variable,value\n"p[a,1]",1.5\n,\ny,-2\n',
    'A title\n\ninstance,value,variable\nm,1.5,"p[a,1]"\nm,-2,y',
    'name, value\np[a,1], 1.5\ny, -2',
    'p[a,1];1,5\r\ny;-2',
    '# Objective value = 3\np[a,1] = 1.5\ny  -2e0',
    'solution status: optimal solution found\nobjective value: 3\np[a,1]   1.5 \t(obj:2)\ny  -2 \t(obj:0)',
  ])('is read from %j', (text) => {
    expect(Object.fromEntries(parseStart(new Source('start', Buffer.from(text))))).toEqual({
      'p[a,1]': 1.5,
      y: -2,
    });
  });

  it('of any kind leaves the verdict as it is, with mixed pairs, sets and integers', () => {
    const small = fc.integer({ min: -2, max: 2 });
    const four = (item) => fc.array(item, { minLength: 4, maxLength: 4 });
    const box = fc.constantFrom([0, Infinity], [-1, 1], [-Infinity, 1]);
    const cases = fc.record({
      cost: four(small),
      g: four(small),
      h: four(small),
      box,
      guess: four(fc.oneof(small, fc.constant(Number.NaN))),
    });
    let used = 0;
    const agrees = ({ cost, g, h, box: [lower, upper], guess }) => {
      const model = new Model();
      const v = guess.map((_, k) =>
        model.variable(`v${k}`, { lower: -2, upper: 2, type: k === 3 ? 'integer' : 'continuous' }),
      );
      const linear = (values) => sum(v.map((variable, k) => variable.times(values[k])));
      model.maximize(linear(cost)).constrain(linear(h).le(1)).sos1(v.slice(1));
      const problem = model.complement(v[0], linear(g).plus(1), { lower, upper }).build();
      const start = Float64Array.from(guess);
      const { x } = onSolver((solver) => completeStart(problem, start, solver, briefSearch));
      if (x) {
        used++;
        const form = schurForm(reduce(problem));
        const lifted = liftPoint(form, x);
        for (const [i, limit] of form.rowUpper.entries())
          expect(rowDot(form.rows, i, lifted)).toBeLessThan(limit + 1e-9);
        for (const [i, limit] of form.rowLower.entries())
          expect(rowDot(form.rows, i, lifted)).toBeGreaterThan(limit - 1e-9);
      }
      for (const method of ['sos1', 'sos1-schur'])
        expectOptimum(outcomeOf({ ...problem, start }, method).objective, outcomeOf(problem).objective);
    };
    fc.assert(fc.property(fc.noBias(cases), agrees), { seed: 1, numRuns: 60 });
    expect(used).toBeGreaterThan(15);
  });
});
