import { z } from 'zod';
import type { PowerGrid } from '../model/power-grid.ts';
import type { Problem } from '../model/problem.ts';
import type { Random } from './random.ts';

/** A family of instances: its parameters, and how one is drawn. */
export interface Family<Schema extends z.ZodObject = z.ZodObject> {
  readonly summary: string;
  /** The first parameter is the family's size, which every instance name shows. */
  readonly parameters: Schema;
  /** False for a family that draws nothing, and so takes no seed. */
  readonly seeded: boolean;
  /** `grid` is the content of the file that the parameter `grid` names. */
  build(parameters: z.output<Schema>, random: Random, grid?: PowerGrid): Problem;
}

export function defineFamily<Schema extends z.ZodObject>(family: Family<Schema>): Family<Schema> {
  return family;
}

export function count(least: number, most: number): z.ZodInt {
  return z
    .int({ error: `expected a whole number from ${least} to ${most}` })
    .min(least)
    .max(most);
}

export function share(): z.ZodNumber {
  return z.number({ error: 'expected a number above 0 and at most 1' }).positive().max(1);
}
