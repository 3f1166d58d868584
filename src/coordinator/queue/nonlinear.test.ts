import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { twoGoods } from '../../../fixtures/nonlinear-models.ts';
import { resolveSettings } from '../../model/settings.ts';
import { contentHash } from '../keys.ts';
import { decodeRequest, encodeRequest } from './payload.ts';

it('a nonlinear model and its start cross the queue whole, and are part of the resume key', () => {
  const problem = { ...twoGoods(), start: Float64Array.of(1, Number.NaN) };
  const instance = {
    name: 'goods',
    family: null,
    parameters: null,
    position: 0,
    source: { kind: 'problem', problem },
  };
  const jobs = [{ name: 'scholtes', settings: resolveSettings(), solutions: false, frontiers: false }];
  const text = encodeRequest(
    { batch: randomUUID(), chunk: { jobs, tasks: [{ instance, rank: 0, key: 1 }] } },
    '1',
  );
  expect(decodeRequest(text, '1').chunk.tasks[0].instance.source.problem).toEqual(problem);
  const before = contentHash(instance.source);
  problem.nonlinear.graph.parameter[0]++;
  expect(contentHash(instance.source)).not.toBe(before);
});
