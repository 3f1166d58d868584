import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { onSolver, outcomeOf } from '../../fixtures/optimum.ts';
import { assertProves } from '../../fixtures/oracle/checks.ts';
import { ExactMpec } from '../../fixtures/oracle/exact-mpec.ts';
import { FAMILY_NAMES } from '../../fixtures/oracle/families.ts';
import { checkModel, faultsOf, trialsOf } from '../../fixtures/oracle/oracle.ts';
import { fixturePath, fixtureText } from '../../fixtures/reading.ts';
import { readProblem } from '../formats/read.ts';
import type { Problem } from '../model/problem.ts';
import type { Settings } from '../model/settings.ts';
import { mapFrontier } from './frontier/frontier.ts';
import type { MethodName } from './registry.ts';

const rows: Record<'file' | 'flags' | 'status' | 'value', string>[] = parse(
  fixtureText('cases/numerics/expected.csv'),
  { columns: true },
);

function caseOf(file: string): Problem {
  return readProblem(fixturePath(`cases/numerics/${file}`));
}

describe('models that rounding once got wrong', () => {
  it.each(rows.filter(({ status }) => status !== 'frontier'))('$file $flags is $status', (row) => {
    const problem = caseOf(row.file);
    const [flag, name] = row.flags.split(' ');
    const method = flag === '--method' ? (name as MethodName) : 'sos1';
    const engine = flag === '--engine' ? (name as Settings['engine']) : 'auto';
    const expected = row.status === 'unbounded' ? row.status : Number(row.value);
    expect(new ExactMpec(problem).optimum()).toBe(expected);
    assertProves(outcomeOf(problem, method, { engine, timeLimit: 60 }), expected);
  });

  it.each(rows.filter(({ status }) => status === 'frontier'))('$file has its exact map', ({ file }) => {
    expect(checkModel(caseOf(file), 'frontier')).toBeNull();
  });

  it.each([
    ['a tie of two cells beside a big M', 'switched', 29, 6, 'frontier', 'auto'],
    ['an fPen beside a big M', 'switched', 149, 15, 'frontier', 'auto'],
    ['a free direction beside a big M', 'switched', 405, 12, 'frontier', 'dense'],
    ['a set of solutions that rounding would empty', 'convex', 655, 4, 'frontier', 'auto'],
    ['a faint L beside a large curvature', 'convex', 240, 10, 'frontier', 'auto'],
    ['a side that is rounding beside its partner', 'convex', 3106, 14, 'frontier', 'auto'],
    ['costs that all cancel at a breakpoint', 'open-integer', 3100, 12, 'frontier', 'auto'],
    ['a fixed cost of 1.5 in an f of 1e12', 'switched', 4114, 0, 'frontier', 'auto'],
    ['dust in a quantity times a large price', 'hours', 16, 1, 'adaptive', 'auto'],
  ] as const)('says nothing false of %s', (_, family, seed, variant, method, engine) => {
    const plan = { families: [family], methods: [method], engines: [engine], variants: variant + 1 };
    const { finding } = [...trialsOf({ ...plan, seeds: [seed, seed + 1] })][variant];
    expect(finding?.kind).not.toBe('false');
  });

  it('keeps an arc that gains a millionth of the optimal value', () => {
    const map = onSolver((solver) => mapFrontier(caseOf('frontier-qp-lost-arc.lp'), solver));
    expect(map.lBar).toBeCloseTo(2686.6667, 3);
    expect(map.segments.findLast(({ lFrom }) => lFrom < 2686.6)?.complementary).toBe('none');
  });
});

describe('every method on every engine', () => {
  it.each(FAMILY_NAMES)('says nothing false, and leaves nothing unproved, on the family %s', (family) => {
    const engines = ['auto', 'sparse', 'dense', 'sparse', 'highs'] as const;
    expect(faultsOf({ families: [family], engines, seeds: [0, 5], variants: 7 })).toEqual([]);
  });
});
