import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { aslReadings, hasAsl } from '../../../fixtures/asl.ts';
import { awkwardModels } from '../../../fixtures/awkward-models.ts';
import { expectOptimum, optimumOf } from '../../../fixtures/optimum.ts';
import { hasPythonModule, scipOptima } from '../../../fixtures/peer-solvers.ts';
import { fixturePath, fixtureText, outline, refusal, scratchFolder } from '../../../fixtures/reading.ts';
import { convert } from '../../commands/convert.ts';
import { solve } from '../../commands/solve.ts';
import { Draft } from '../../model/draft.ts';
import { sos1Model } from '../../model/formulations/sos1-model.ts';
import { parseProblem, readProblem } from '../read.ts';
import { Source } from '../text/source.ts';
import { openNl } from './header.ts';
import { readSolution, writeSolution } from './solution.ts';
import { writeNl } from './write.ts';

const MODELS = fc.sample(awkwardModels({ pairs: true, quadratic: true }), { seed: 9, numRuns: 25 });

function solutionText(nl, values) {
  return writeSolution(
    openNl(new Source('a.nl', Buffer.from(nl))).header,
    { message: 'done', code: 0, values },
    1,
  );
}

function saved(path, stub, nl, values) {
  writeFileSync(path(`${stub}.nl`), nl);
  writeFileSync(path(`${stub}.sol`), solutionText(nl, values));
  return path(`${stub}`);
}

/** Each level uses the one below twice, so as a tree it would have 2^40 leaves. */
function deepModel() {
  const draft = new Draft();
  const [n, x] = [draft.addColumn('n', { integer: true, cost: 1 }), draft.addColumn('x')];
  const { graph } = draft;
  let node = graph.product(~x, ~n);
  for (let level = 0; level < 40; level++)
    node = graph.sum({
      constant: 0.5,
      operands: [graph.apply('sin', node), graph.apply('cos', node)],
      weights: [1, -0.25],
    });
  draft.objectiveNode = graph.sum({ constant: 0, operands: [node], weights: [2] });
  const square = graph.sum({ constant: 0, operands: [graph.power(~x, 2)], weights: [1] });
  draft.addRow('linear', { columns: [x], values: [1] }, 0, 9);
  draft.addRow('curved', { columns: [n], values: [1], node: square }, -Infinity, 1);
  const valueAt = (count, size) => {
    let value = count * size;
    for (let level = 0; level < 40; level++) value = 0.5 + Math.sin(value) - 0.25 * Math.cos(value);
    return count + 2 * value;
  };
  return { problem: draft.finish(), valueAt };
}

describe('the .nl writer', () => {
  it('keeps the optimum of any model', () => {
    for (const problem of MODELS)
      expectOptimum(optimumOf(parseProblem(writeNl(problem).text, 'a.nl')), optimumOf(problem));
  });

  it('keeps the names, in files beside the model', async () => {
    const [model, out] = [fixturePath('formats/market.lp'), scratchFolder()('market.nl')];
    await convert(model, { out });
    expect(outline(readProblem(out))).toEqual(outline(readProblem(model)));
    await expect(convert(out, { out: `${out}.gz` })).rejects.toThrow(/would overwrite .*market\.row/);
  });

  it.skipIf(!hasPythonModule('pyscipopt'))('gives SCIP the same optimum (needs pyscipopt)', () => {
    const path = scratchFolder();
    const files = MODELS.map((problem, k) => `${saved(path, k, writeNl(sos1Model(problem)).text, null)}.nl`);
    for (const [k, found] of scipOptima(files).entries())
      expectOptimum(found, optimumOf(MODELS[k]), files[k]);
  });
});

describe.skipIf(!hasAsl)('the AMPL Solver Library (needs libamplsolver-dev and cc)', () => {
  it('finds our optimum feasible, and of the same value', async () => {
    const path = scratchFolder();
    const [stubs, optima] = [[], []];
    for (const [k, problem] of MODELS.entries()) {
      const { text } = writeNl(problem);
      const { objective, values } = await solve(parseProblem(text, 'a.nl'));
      if (objective === null) continue;
      stubs.push(saved(path, k, text, Object.values(values)));
      optima.push(objective);
    }
    const { problem, valueAt } = deepModel();
    const { text, order } = writeNl(problem);
    expect(text.length).toBeLessThan(5000);
    const readings = aslReadings([
      ...stubs,
      saved(
        path,
        'deep',
        text,
        Array.from(order, (j) => [3, 0.5][j]),
      ),
    ]);
    expect(stubs.length).toBeGreaterThan(5);
    for (const [k, optimum] of optima.entries()) {
      expect(readings[k].breach, stubs[k]).toBeLessThan(1e-6);
      expect(readings[k].objective, stubs[k]).toBeCloseTo(optimum, 6);
    }
    expect(readings.at(-1)).toMatchObject({ objective: expect.closeTo(valueAt(3, 0.5), 12), breach: 2.25 });
  });

  it('takes the .sol file after any first line', () => {
    const path = scratchFolder();
    const body = fixtureText('cases/files/pyomo-upper-pair.nl').replace(/.*/, '');
    const firstLines = [
      'g',
      'g0',
      'g1 1',
      'g2 1 1',
      'g2 1 3 1e-8',
      'g3 1 1 0',
      'g3 1 3 0 1e-8',
      'G4 0 1 0 5',
    ];
    const readings = aslReadings(firstLines.map((line, k) => saved(path, k, line + body, [1.5, -2, 3])));
    expect(readings.map(({ x }) => x)).toEqual(firstLines.map(() => [1.5, -2, 3]));
  });
});

describe('the .sol reader', () => {
  const answer =
    'Solver 1.0: optimal\r\n2 iterations\r\n\r\nOptions\r\n3\r\n1\r\n1\r\n0\r\n1\r\n1\r\n2\r\n2\r\n-0.5\r\n3\r\n1e-3\r\n';

  it('gives the code, the point and the duals', () => {
    expect(readSolution(`${answer}objno 0 200\nsuffix 0 1 8 0 0\nsstatus\n0 1\n`)).toEqual({
      message: 'Solver 1.0: optimal\n2 iterations',
      solveCode: 200,
      values: [3, 0.001],
      duals: [-0.5],
    });
    expect(readSolution(answer).solveCode).toBeNull();
  });

  it('reads what the writer writes, with a tolerance or without a point', () => {
    const nl = fixtureText('cases/files/pyomo-nan-start.nl').replace(/.*/, 'g3 1 3 0 1e-8');
    expect(readSolution(solutionText(nl, [4]))).toMatchObject({ solveCode: 0, values: [4] });
    expect(readSolution(solutionText(nl, null)).values).toBeNull();
  });

  it('refuses a file that is cut short', () => {
    expect(refusal(() => readSolution(answer.replace('1e-3\r\n', ''))).reason).toMatch(/ends before/);
  });
});
