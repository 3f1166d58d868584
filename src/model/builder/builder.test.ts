import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { refusal } from '../../../fixtures/reading.ts';
import { resolveInputs, resolveModel } from '../../inputs/inputs.ts';
import { bilevel } from './bilevel-builder.ts';
import { Model } from './builder.ts';
import { sum } from './expression.ts';

describe('indexed variables and rows', () => {
  it('give the model that loops over scalars give', () => {
    const keys = fc.uniqueArray(fc.oneof(fc.nat(9), fc.constantFrom('north', 'é', '__proto__')), {
      maxLength: 4,
    });
    const agrees = (buses, hours) => {
      const size = (bus, hour) => 1 + buses.indexOf(bus) + 10 * hours.indexOf(hour);
      const indexed = new Model();
      const flow = indexed.variables('flow', [buses, hours], (bus, hour) => ({ upper: size(bus, hour) }));
      indexed.constraints('cap', hours, (hour) =>
        hour === 0 ? null : sum(buses.map((bus) => flow.at(bus, hour).times(size(bus, hour)))).le(5),
      );
      indexed.maximize(sum(flow));

      const plain = new Model();
      const table = buses.map((bus) =>
        hours.map((hour) => plain.variable(`flow[${bus},${hour}]`, { upper: size(bus, hour) })),
      );
      for (const [t, hour] of hours.entries()) {
        const terms = buses.map((bus, b) => table[b][t].times(size(bus, hour)));
        if (hour !== 0) plain.constrain(sum(terms).le(5), `cap[${hour}]`);
      }
      plain.maximize(sum(...table.flat()));
      expect(indexed.build()).toEqual(plain.build());
    };
    fc.assert(fc.property(keys, keys, agrees), { seed: 1, numRuns: 100 });
  });

  it('take objects as keys, by their names', () => {
    const units = [{ name: 'coal', capacity: 5 }];
    const model = new Model();
    const output = model.variables('output', units, (unit) => ({ upper: unit.capacity }));
    expect(output.at(units[0])).toBe(output.at('coal'));
    expect(model.build()).toMatchObject({ columnNames: ['output[coal]'], upper: Float64Array.of(5) });
  });
});

describe('a misuse of the builder', () => {
  const start = () => {
    const model = new Model();
    return {
      model,
      x: model.variable('x'),
      y: model.variable('y'),
      z: model.variables('z', [['a'], [1, 2]]),
    };
  };

  it.each([
    ['a row in a pair', ({ model, x, y }) => model.complement(y, x.ge(1)), 'complement(y, a.minus(b))'],
    ['an expression as the variable of a pair', ({ model, x, y }) => model.complement(x.plus(1), y), 'v.eq('],
    ['a row as the objective', ({ model, x }) => model.minimize(x.le(1)), 'give rows to constrain'],
    ['a family as the objective', ({ model, z }) => model.minimize(z), 'sum(...)'],
    ['the operator +', ({ model, x, y }) => model.minimize(x + y), 'a.plus(b)'],
    ['the operator *', ({ x }) => 2 * x, 'x.times(2)'],
    ['the operator <=', ({ x }) => x <= 4, 'x.le(4)'],
    ['the operator ===', ({ model, x, y }) => model.constrain(x === y), 'a.eq(b)'],
    ['a number as text', ({ model, x }) => model.minimize(x.times('2')), 'Number(...)'],
    ['a missing datum', ({ model, x }) => model.constrain(x.le([][3])), 'index out of range'],
    ['a variable as a bound', ({ model, x }) => model.variable('w', { upper: x }), 'constrain(x.le(y))'],
    ['a list of rows', ({ model, x }) => model.constrain([x.le(1)]), 'constraints(name, sets, row)'],
    ['two rows', ({ model, x, y }) => model.constrain(x.le(1), y.le(1)), 'once for each row'],
    ['an async row', ({ model, x }) => model.constraints('r', [1], async () => x.le(1)), 'await the data'],
    ['a row that is not returned', ({ model }) => model.constraints('r', [1], () => {}), 'missing return'],
    ['options that are not returned', ({ model }) => model.variables('w', [1], () => {}), '({ upper: 1 })'],
    ['a count among the sets', ({ model }) => model.variables('w', [['a'], 24]), '[buses, [1, 2, 3]]'],
    ['a key without a name', ({ model }) => model.variables('w', [{ id: 1 }]), 'an object with a name'],
    ['a repeated key', ({ model }) => model.variables('w', [1, '1']), 'holds 1 twice'],
    ['an unknown key', ({ z }) => z.at('a', 3), '"z" has no key 3 in its index set 2'],
    ['too few keys', ({ z }) => z.at('a'), '"z" takes 2 keys, not 1'],
    ['a promise of a model', ({ model }) => resolveModel(Promise.resolve(model.build())), 'await it first'],
  ])('names the remedy for %s', (_, act, remedy) => {
    expect(refusal(() => act(start())).reason).toContain(remedy);
  });

  it('names the remedy for an async build, even one that rejects', () => {
    const grid = { grid: { K: [1] }, build: () => Promise.reject(new Error('late')) };
    const [{ source }] = resolveInputs(grid, () => {});
    expect(source.message).toContain('cannot be async; await the data first');
  });

  it.each([
    ['a row that was not added', ({ follower, y }) => follower.multiplier(y.ge(1)), 'the same object'],
    ['an unknown name', ({ follower }) => follower.multiplier('balance'), 'add it with constrain first'],
    ["the leader's multiplier", ({ leader }) => leader.multiplier('cap'), 'follower.multiplier(row)'],
    ["the leader's variable", ({ follower, x }) => follower.multiplier(x), 'does not choose "x"'],
    [
      'a name used twice',
      ({ follower, y }) => follower.constrain(y.ge(1), 'r').constrain(y.ge(2), 'r').multiplier('r'),
      'name each row differently',
    ],
    ['a price that nothing sets', ({ market, build }) => market.variable('p') && build(), 'market.clear('],
    ['a row to clear', ({ market, y }) => market.clear(market.variable('p'), y.ge(1)), 'two quantities'],
    ["the leader's variable as a price", ({ market, x, y }) => market.clear(x, y, 1), 'market.variable'],
    ['an idle follower', ({ addFollower, build }) => addFollower('b') && build(), '"b" has no objective'],
  ])('names the remedy for %s in a bilevel model', (_, act, remedy) => {
    const model = bilevel();
    const [x, y] = [model.leader.variable('x'), model.follower.variable('y')];
    model.follower.minimize(y);
    expect(refusal(() => act({ ...model, x, y })).reason).toContain(remedy);
  });

  it("warns of a leader's variable that is named like a multiplier, and leaves it the leader's", () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const { leader, follower, build } = bilevel();
    leader.variable('balance_dual');
    const y = follower.variable('y');
    follower.minimize(y).constrain(y.eq(1), 'balance');
    expect(build().columnNames).toEqual(['balance_dual', 'y', 'balance_dual_2']);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('follower.multiplier("balance")')]]);
    warn.mockRestore();
  });
});
