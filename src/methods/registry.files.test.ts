import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectOptimum, optimumOf, outcomeOf } from '../../fixtures/optimum.ts';
import { fixturePath, hasPublicData, PUBLIC_DATA, refusal } from '../../fixtures/reading.ts';
import { isModelFile, readProblem } from '../formats/read.ts';
import { example1, example2, example3, example4 } from '../model/builder/paper-examples.ts';

describe("the paper's examples as LP files", () => {
  it.each([
    [1, example1(), 0],
    [2, example2(), 0],
    [3, example3(), -20],
    [4, example4(), -12],
  ])('give the answers of the builder for Example %d', (number, built, optimum) => {
    const read = readProblem(fixturePath(`paper/example-${number}.lp`));
    expectOptimum(optimumOf(read), optimum);
    for (const L of [0.1, 0.5, 1.5, 3, 20]) {
      const [fromFile, fromBuilder] = [read, built].map((problem) => outcomeOf(problem, 'penalty', { L }));
      expectOptimum(fromFile.objective, fromBuilder.objective);
      expectOptimum(fromFile.fPen, fromBuilder.fPen);
    }
  });
});

/** The files of `syntax` that are outside the class, and what puts them there. All others must be read. */
const OUTSIDE = [
  [/spec_sections/, /the cone "cone1"/],
  [/complete\.mof/, /"row7" must be a single variable/],
  [/KNP/, /interdiction/],
  [/mibs/, /follower's variable ".*" is integer/],
];

describe.skipIf(!hasPublicData)('the public data (needs ../shared/data)', () => {
  const table = hasPublicData ? readFileSync(join(PUBLIC_DATA, 'optima.csv'), 'utf8').trim().split('\n') : [];
  const rows = table.map((line) => line.split(','));
  const read = (file) => readProblem(join(PUBLIC_DATA, file));

  it.each(rows.filter(([file, status]) => /^(bilevel|sos)\//.test(file) && status !== 'refused'))(
    '%s is %s at %s',
    (file, status, value) => {
      expectOptimum(optimumOf(read(file)), status === 'infeasible' ? null : Number(value));
    },
  );

  it('gives the model with SOS2 sets the optimum that SCIP finds', () => {
    expectOptimum(optimumOf(read('sos/findRoot.lp')), 1);
  });

  it('reads each sample of a syntax, or refuses it for what it holds', () => {
    const files = readdirSync(join(PUBLIC_DATA, 'syntax'), { recursive: true })
      .map((name) => join('syntax', name))
      .filter((file) => isModelFile(join(PUBLIC_DATA, file)));
    expect(files).toHaveLength(23);
    for (const file of files) {
      const [, reason] = OUTSIDE.find(([name]) => name.test(file)) ?? [];
      if (reason) expect(refusal(() => read(file)).reason, file).toMatch(reason);
      else expect(read(file).columnNames.length, file).toBeGreaterThan(1);
    }
    expect(refusal(() => read('syntax/mof/mof.1.9.schema.json')).reason).toMatch(/not a MathOptFormat model/);
  });
});
