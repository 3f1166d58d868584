// The grid that serves when a spec names none, and the check of a grid that arrives from a queue.

import { z } from 'zod';
import type { PowerGrid } from '../../model/power-grid.ts';

/** Invented data: cheap units in the west (buses 1 and 2) reach the loads of the east over two tight lines. */
export const BUILT_IN_GRID: PowerGrid = {
  name: 'built-in',
  buses: [0, 60, 110, 190, 150, 90].map((load, k) => ({ name: k + 1, load, isReference: k === 0 })),
  units: [
    [1, 270, 12],
    [2, 180, 19],
    [3, 120, 27],
    [5, 210, 34],
    [6, 150, 48],
  ].map(([bus, capacity, cost], k) => ({ name: k + 1, bus, capacity, cost: { coefficients: [cost, 0] } })),
  lines: [
    [1, 2, 0.0004, 220],
    [1, 3, 0.0008, 170],
    [2, 4, 0.001, 160],
    [3, 4, 0.0005, 140],
    [3, 5, 0.0008, 120],
    [4, 6, 0.000625, 120],
    [5, 6, 0.0005, 130],
  ].map(([from, to, reactance, limit], k) => ({ name: k + 1, from, to, reactance, shift: 0, limit })),
};

const number = z.number();

const costCurve = z.union([
  z.strictObject({ coefficients: z.array(number) }),
  z.strictObject({ points: z.array(z.tuple([number, number])).min(2) }),
]);

export const powerGridSchema: z.ZodType<PowerGrid> = z.strictObject({
  name: z.string(),
  buses: z.array(z.strictObject({ name: number, load: number, isReference: z.boolean() })),
  units: z.array(
    z.strictObject({ name: number, bus: number, capacity: number.nullable(), cost: costCurve.nullable() }),
  ),
  lines: z.array(
    z.strictObject({
      name: number,
      from: number,
      to: number,
      reactance: number,
      shift: number,
      limit: number.nullable(),
    }),
  ),
});
