import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, optimumOf, outcomeOf } from '../../fixtures/optimum.ts';
import { assertProves } from '../../fixtures/oracle/checks.ts';
import { fixturePath, hasPublicData, PUBLIC_DATA } from '../../fixtures/reading.ts';
import { readProblem } from '../formats/read.ts';
import { sweepPoints } from './sweep.ts';

const rowsOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

describe('the linear cases', () => {
  it.each(rowsOf(fixturePath('cases/expected.csv')).filter(([file]) => !/^(qp|cournot)-/.test(file)))(
    '%s is %s',
    (file, status, value) => {
      const problem = readProblem(fixturePath(`cases/${file}`));
      for (const method of ['sos1', 'sos1-schur'] as const) {
        for (const engine of ['auto', 'sparse', 'highs'] as const) {
          assertProves(outcomeOf(problem, method, { engine }), status === 'optimal' ? Number(value) : status);
        }
      }
    },
  );
});

/** Those of the harder sets that take the least time. */
const QUICK = /lpcc-hu|20101_2_100_20_30_20|2010[13]_2_100_20_60_70|bil50_25_50_50/;

describe.skipIf(!hasPublicData)('the published LPCCs (needs ../shared/data)', () => {
  const rows = hasPublicData ? rowsOf(join(PUBLIC_DATA, 'optima.csv')) : [];

  const quick = rows.filter(([file]) => QUICK.test(file));

  it('are listed in optima.csv', () => {
    expect(quick.length).toBeGreaterThan(30);
  });

  it.each(quick)('%s has its published optimum and relaxation', (file, _, optimum, relaxation) => {
    const problem = readProblem(join(PUBLIC_DATA, file));
    expectOptimum(optimumOf(problem), Number(optimum));
    expectOptimum(onSolver((solver) => sweepPoints(problem, solver, [0]))[0].f, Number(relaxation));
  });
});
