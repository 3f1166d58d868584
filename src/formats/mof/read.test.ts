import { describe, expect, it } from 'vitest';
import { fixtureText, outline, refusal } from '../../../fixtures/reading.ts';
import { parseProblem } from '../read.ts';

const read = (text) => outline(parseProblem(text, 'a.mof.json'));
const variable = (name) => ({ type: 'Variable', name });
const vector = (...variables) => ({ type: 'VectorOfVariables', variables });
const graph = (root, ...nodes) => ({ type: 'ScalarNonlinearFunction', root, node_list: nodes });

/** The first constraint is on line 2. */
function model(constraints, objective = { sense: 'feasibility' }) {
  const start = {
    version: { major: 1, minor: 9 },
    variables: ['w', 'x', 'y', 'z'].map((name) => ({ name })),
    objective,
  };
  const lines = constraints.map(([f, set]) => JSON.stringify({ function: f, set }));
  return `${JSON.stringify(start).slice(0, -1)}, "constraints": [\n${lines.join(',\n')}\n]}`;
}

describe('the MathOptFormat reader', () => {
  it('pairs the first half of Complements with the second, in the bounds that come later', () => {
    const text = model([
      [vector('w', 'x', 'y', 'z'), { type: 'Complements', dimension: 4 }],
      [variable('y'), { type: 'Interval', lower: 1, upper: 3 }],
    ]);
    expect(read(text).pairs).toEqual({
      'row1[1]': { y: 'y', box: [1, 3], g: { w: 1 }, constant: 0 },
      'row1[2]': { y: 'z', box: [-Infinity, Infinity], g: { x: 1 }, constant: 0 },
    });
  });

  it('halves squares, but not mixed products', () => {
    const terms = ['x', 'y'].map((name) => ({ coefficient: 6, variable_1: 'x', variable_2: name }));
    const f = { type: 'ScalarQuadraticFunction', affine_terms: [], quadratic_terms: terms, constant: 0 };
    expect(read(model([], { sense: 'min', function: f })).products).toEqual({ 'x*x': 3, 'x*y': 6 });
  });

  it('multiplies out an expression graph that is quadratic', () => {
    const f = graph(
      { type: '*', args: [3, { type: '^', args: [{ type: 'node', index: 1 }, 2] }] },
      { type: '-', args: ['x', 1] },
    );
    expect(read(model([], { sense: 'max', function: f }))).toMatchObject({
      offset: 3,
      cost: { x: -6 },
      products: { 'x*x': 3 },
    });
  });

  it('takes types in any letter case', () => {
    const text = fixtureText('formats/market.mof.json');
    expect(read(text.replace(/(?<="(type|sense)": )"\w+"/g, (type) => type.toUpperCase()))).toEqual(
      read(text),
    );
  });

  it('reads ZeroOne as an integer in [0, 1]', () => {
    expect(read(model([[variable('x'), { type: 'ZeroOne' }]]))).toMatchObject({
      integers: ['x'],
      bounds: { x: [0, 1] },
    });
  });

  it.each([
    [vector('x', 'y'), { type: 'SecondOrderCone', dimension: 2 }, /"SecondOrderCone"/],
    [vector('x', 'y'), { type: 'Zeros', dimension: 3 }, /2 outputs, but its set has 3/],
    [vector('x', 'y', 'z'), { type: 'Complements', dimension: 3 }, /even number/],
    [variable('v'), { type: 'Integer' }, /unknown variable "v"/],
    [variable('x'), { type: 'LessThan' }, /constraints\[1\]\.set\.upper is missing/],
    [variable('x'), { type: 'LessThan', upper: null }, /must be a number/],
    [graph({ type: 'floor', args: ['x'] }), { type: 'LessThan', upper: 0 }, /row "row2" uses "floor"/],
    [graph('x', { type: 'node', index: 1 }), { type: 'LessThan', upper: 0 }, /refers to itself/],
  ])('refuses %j in %j', (f, set, reason) => {
    const text = model([
      [variable('w'), { type: 'Integer' }],
      [f, set],
    ]);
    expect(refusal(() => read(text))).toMatchObject({ line: 3, reason: expect.stringMatching(reason) });
  });

  it.each([
    ['"constant": 3', '"constant": NaN', 14, /not valid JSON at "NaN"/],
    ['{ "name": "spare" }', '{ "name": "spare" },', 4, /not valid JSON/],
    ['{ "name": "spare" }', '{ "name": "make" }', 4, /two variables are named "make"/],
    ['"name": "band"', '"name": "capacity"', 20, /two constraints are named "capacity"/],
    ['"major": 1', '"major": 2', 3, /only version 1/],
    ['"constant": 3', `"constant": ${'['.repeat(2000)}`, 14, /nested more than/],
  ])('finds the line of a fault in %s (%#)', (from, to, line, reason) => {
    const text = fixtureText('formats/market.mof.json').replace(from, to);
    expect(refusal(() => read(text))).toMatchObject({ line, reason: expect.stringMatching(reason) });
  });
});
