import { describe, expect, it } from 'vitest';
import { refusal } from '../../fixtures/reading.ts';
import { measure, residual } from '../model/check.ts';
import { validateProblem } from '../model/validate.ts';
import { parseProblem } from './read.ts';

/** Over two free variables, with the row `body = 0`. `;` is a line break. */
function nl({ objective = 'n0', body = 'n0', defined = '' }) {
  const header = `g3 1 1 0;2 1 1 0 0;0 0;0 0;0 0 0;0 0 0 1;0 0 0 0 0;0 0;0 0;${defined ? 1 : 0} 0 0 0 0`;
  return parseProblem(
    `${header};${defined}C0;${body};O0 0;${objective};r;4 0;b;3;3;`.replaceAll(';', '\n'),
    'a.nl',
  );
}

const [a, b] = [0.7, 1.9];

describe('nonlinear expressions in files', () => {
  it.each([
    ['o3;v0;o0;v1;n1', a / (b + 1)],
    ['o5;v0;v1', a ** b],
    ['o5;n2;o2;v0;v1', 2 ** (a * b)],
    ['o2;o0;v0;n1;o5;o1;v0;v1;n2', (a + 1) * (a - b) ** 2],
    ['o0;o42;v1;o39;v0', Math.log10(b) + Math.sqrt(a)],
    ['o1;o5;o1;v0;n3;n2;o15;o16;o41;v1', (a - 3) ** 2 - Math.sin(b)],
  ])('gives %s its value', (objective, value) => {
    expect(measure(nl({ objective }), [a, b]).f).toBeCloseTo(value, 12);
  });

  it('shares a defined variable between a row and the objective', () => {
    const problem = nl({ defined: 'V2 1 0;1 -1;o44;v0;', body: 'v2', objective: 'o2;v2;v2' });
    expect(measure(problem, [a, b]).f).toBeCloseTo((Math.exp(a) - b) ** 2, 12);
    expect(residual(problem, [a, Math.exp(a)]).size).toBeLessThan(1e-15);
    expect(residual(problem, [0, 3])).toEqual({ size: 2 / 3, place: 'row "row1"' });
  });

  it('leaves a quadratic objective over linear rows without a nonlinear part', () => {
    expect(nl({ objective: 'o5;o0;v0;v1;n2', body: 'o1;o5;o0;v0;n1;n2;o5;v0;n2' })).not.toHaveProperty(
      'nonlinear',
    );
  });

  it('fails the check outside a domain, and names the place', () => {
    expect(residual(nl({ body: 'o43;v0' }), [-1, 0])).toEqual({ size: Infinity, place: 'row "row1"' });
    expect(residual(nl({ objective: 'o43;v0' }), [-1, 0]).size).toBe(Infinity);
  });

  it('reads a nonlinear pair of MathOptFormat, with its start', () => {
    const f = { type: 'VectorNonlinearFunction', rows: [{ type: 'exp', args: ['x'] }, 'y'], node_list: [] };
    const document = {
      version: { major: 1, minor: 7 },
      variables: [{ name: 'x', primal_start: 2 }, { name: 'y' }],
      objective: { sense: 'feasibility' },
      constraints: [
        { function: { type: 'Variable', name: 'y' }, set: { type: 'GreaterThan', lower: 0 } },
        { function: f, set: { type: 'Complements', dimension: 2 } },
      ],
    };
    const problem = parseProblem(JSON.stringify(document), 'a.mof.json');
    expect(problem.start).toEqual(Float64Array.of(2, Number.NaN));
    expect(measure(problem, [1, 5])).toMatchObject({ fPen: (5 + Math.E) / 2, maxViolation: Math.E });
  });

  it('refuses a constant that is not finite, and a graph that points ahead', () => {
    expect(refusal(() => nl({ body: 'o5;n-2;v0' })).reason).toMatch(/row "row1" has the constant NaN/);
    const problem = nl({ body: 'o44;v0' });
    problem.nonlinear.graph.operands.columns[0] = 1;
    expect(refusal(() => validateProblem(problem)).reason).toMatch(/malformed/);
  });
});
