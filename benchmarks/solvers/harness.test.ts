import { describe, expect, test } from 'vitest';
import { expectOptimum, optimumOf } from '../../fixtures/optimum.ts';
import { ExactMpec } from '../../fixtures/oracle/exact-mpec.ts';
import { smallMarket } from '../../fixtures/oracle/markets.ts';
import { hasCbc, hasPythonModule } from '../../fixtures/peer-solvers.ts';
import { parseProblem } from '../../src/formats/read.ts';
import { instanceTable } from './instance-table.ts';
import { generatedInstances } from './instances.ts';
import { checkPoint, judge, judgeAll } from './judge.ts';
import { cbc } from './peers/cbc.ts';
import { cplex, nativeHighs, scip } from './peers/python.ts';
import { command, tasksOf } from './plan.ts';
import type { Run } from './run.ts';
import { shuffled } from './shuffle.ts';
import { duels, losses, quality, speedUp } from './summary.ts';
import { tables } from './tables.ts';

const run = (changes: Partial<Run> = {}): Run => ({
  set: 'set',
  instance: 'a',
  sense: 'min',
  reference: { status: 'optimal', value: 100 },
  solver: 'sos1',
  limit: 60,
  workers: 1,
  status: 'optimal',
  seconds: 1,
  objective: 100,
  bound: null,
  fault: null,
  note: null,
  ...changes,
});
const judged = (...changes: Partial<Run>[]) => judgeAll(changes.map(run));
const model = (objective: string) =>
  parseProblem(
    `Maximize\n obj: ${objective}\nSubject To\n r: x + y <= 5\nBounds\n x <= 4\n y <= 3\nSOS\n s: S1:: x:1 y:2\nEnd\n`,
    'model.lp',
  );

describe('checking', () => {
  const bestKnown = { status: 'best-known', value: 100 } as const;
  test.each<[string, Partial<Run>, string]>([
    ['the optimum to five digits', { objective: 100.0009 }, 'solved'],
    ['a worse optimum', { objective: 100.002 }, 'wrong'],
    ['a value better than the optimum', { status: 'time-limit', objective: 99 }, 'wrong'],
    ['the optimum at a broken point', { fault: 'broken' }, 'wrong'],
    ['an optimum without a point', { objective: null }, 'wrong'],
    ['a proof after the limit', { seconds: 61 }, 'open'],
    ['a worse point at the limit', { status: 'time-limit', objective: 120, bound: 90 }, 'open'],
    ['a bound past the optimum', { status: 'time-limit', objective: 120, bound: 110 }, 'wrong'],
    ['a bound above a maximum', { sense: 'max', status: 'time-limit', objective: 90, bound: 110 }, 'open'],
    ['a false infeasible', { status: 'infeasible', objective: null }, 'wrong'],
    ['a false unbounded', { status: 'unbounded', objective: null }, 'wrong'],
    ['a point of an infeasible model', { reference: { status: 'infeasible' } }, 'wrong'],
    ['an optimum below the best known', { reference: bestKnown, objective: 99 }, 'solved'],
    ['an optimum above the best known', { reference: bestKnown, objective: 101 }, 'wrong'],
  ])('judges %s', (_, changes, verdict) => {
    expect(judge(run(changes)).verdict).toBe(verdict);
  });

  test('holds solvers to the best sound point where nothing is published', () => {
    const reference = { status: 'unknown' } as const;
    const runs = judged(
      { reference, objective: 7 },
      { reference, solver: 'scip', objective: 5 },
      { reference, solver: 'cbc', objective: 1, fault: 'broken' },
      { reference, instance: 'b', objective: 9 },
    );
    expect(runs.map(({ verdict }) => verdict)).toEqual(['wrong', 'solved', 'wrong', 'solved']);
  });

  test('measures a point on the model', () => {
    const problem = model('x + 2 y');
    expect(checkPoint(problem, [0, 3])).toEqual({ objective: 6, fault: null });
    expect(checkPoint(problem, [2, 3]).fault).toContain('a pair');
    expect(checkPoint(problem, [0, 4]).fault).toContain('"y"');
  });
});

describe('summary', () => {
  test('takes a geometric mean with time-outs at the limit', () => {
    const ours = judged({ seconds: 2 }, { instance: 'b', seconds: 7.5 });
    const peers = judged({ seconds: 4 }, { instance: 'b', status: 'time-limit', seconds: 70 });
    expect(speedUp(duels(ours, peers))).toBeCloseTo(4, 12);
  });

  test('compares only shared instances, at the shorter limit', () => {
    const ours = judged({ seconds: 20 }, { instance: 'b' });
    const peers = judged({ limit: 5, status: 'time-limit', seconds: 5 });
    expect(duels(ours, peers)).toEqual([{ instance: 'a', limit: 5, ourSeconds: 5, peerSeconds: 5 }]);
  });

  test("wins nothing by a wrong answer, our own or a peer's", () => {
    const ours = judged({ objective: 101, seconds: 0.1 }, { instance: 'b' });
    const peers = judged({ solver: 'scip', seconds: 6 }, { solver: 'scip', instance: 'b', objective: 101 });
    expect(losses(duels(ours, peers)).map(({ instance }) => instance)).toEqual(['a']);
    const text = tables([...ours, ...peers]);
    expect(text).toContain('| set | sos1 | scip | 1 of 2 | 60 s | 60 s | 6 s | 0.1 |');
    expect(text.match(/WRONG/g)).toHaveLength(2);
  });

  test('counts the points within 1 % and the optimal ones', () => {
    const runs = judged(
      ...[100, 100.9, 102, 99, null].map((objective) => ({ status: 'feasible', objective }) as const),
    );
    expect(quality(runs)).toEqual({ known: 5, near: 2, optimal: 1 });
  });
});

test('thins out and shortens only the peers that are named', () => {
  const flags = command.parse('--solvers sos1,cbc --every cbc=2 --peer-limit 1 --time-limit 9'.split(' '), {
    from: 'user',
  });
  const tasks = tasksOf(generatedInstances(['lpcc-yu:pairs=3:seeds=1..3']), flags.opts());
  expect(tasks.map(({ solver, limit }) => `${solver} ${limit}`)).toEqual([
    'sos1 9',
    'cbc 1',
    'sos1 9',
    'sos1 9',
    'cbc 1',
  ]);
});

test('shuffles a model without changing its optimum', () => {
  const market = smallMarket(1, { products: true });
  expect(shuffled(market, 1).cost).not.toEqual(market.cost);
  expectOptimum(optimumOf(shuffled(market, 1)), new ExactMpec(market).optimum() as number);
  expectOptimum(optimumOf(shuffled(model('x + 2 y'), 2)), 6);
});

test("shows a proof's time, and otherwise the gap and the point's shortfall", () => {
  const runs = judged({ seconds: 2 }, { solver: 'scip', status: 'time-limit', objective: 110, bound: 99 });
  expect(instanceTable(runs)).toContain('| a | 2 s | gap 10 %, point 10 % short |');
});

describe.each([
  {
    name: 'SCIP',
    peer: scip,
    isThere: hasPythonModule('pyscipopt'),
    objective: '3 x + 0.5 y + [ - 2 x^2 ] / 2',
    optimum: 2.25,
  },
  {
    name: 'CPLEX',
    peer: cplex,
    isThere: hasPythonModule('cplex'),
    objective: '3 x + 0.5 y + [ - 2 x^2 ] / 2',
    optimum: 2.25,
  },
  {
    name: 'native HiGHS',
    peer: nativeHighs(100),
    isThere: hasPythonModule('highspy'),
    objective: 'x + 2 y',
    optimum: 6,
  },
  { name: 'CBC', peer: cbc, isThere: hasCbc(), objective: 'x + 2 y', optimum: 6 },
])('the adapter for $name', ({ peer, isThere, objective, optimum }) => {
  test.skipIf(!isThere)(
    'keeps the sense, the objective and the sets (skipped if not installed)',
    async () => {
      const [problem, adapter] = [model(objective), peer.open()];
      const { status, x = null } = await adapter.solve(problem, 30).finally(() => adapter.close());
      expect(status).toBe('optimal');
      expect(checkPoint(problem, x)).toEqual({ objective: expect.closeTo(optimum, 4), fault: null });
    },
  );
});
