import { z } from 'zod';
import { InputError } from './errors.ts';

/** Every tolerance of the product. */
export interface Tolerances {
  /** A point is complementary if no min(y, g) exceeds this. Absolute; default 1e-6. */
  readonly complementarity: number;
  /** A reported point breaks no row or bound by more, relative to its largest term or 1. Default 1e-6. */
  readonly feasibility: number;
  /** `optimal` means that objective and bound differ by at most this times max(1, |objective|). Default 1e-6. */
  readonly gap: number;
  /** The largest distance of an integer variable from a whole number. Default 1e-6. */
  readonly integrality: number;
  /** What the engines take for zero in a scaled bound violation or reduced cost. Default 1e-9. */
  readonly zero: number;
  /** The kernel rebuilds a tableau whose rows miss the original data by more. Relative; default 1e-10. */
  readonly drift: number;
  /** The relative error to which a curved frontier is sampled. Default 1e-4. */
  readonly curve: number;
}

/**
 * Separate weights on the two sides of each pair, for the penalty Σ (y[i] y_i + g[i] g_i) / 2.
 * The `adaptive` method returns them.
 */
export interface SideWeights {
  readonly y: readonly number[];
  readonly g: readonly number[];
}

/** The weight of the penalty: one L, one per pair, or one per side of each pair. */
export type PenaltyWeight = number | readonly number[] | SideWeights;

export const ENGINES = ['auto', 'dense', 'sparse', 'highs'] as const;

export interface Settings {
  /** What solves the linear programs. `auto` picks by the size and the density of each. */
  readonly engine: (typeof ENGINES)[number];
  /** Seconds per run; null for no limit. */
  readonly timeLimit: number | null;
  /** For the penalty methods; null for the default rule. */
  readonly L: PenaltyWeight | null;
  /** For `big-m`: the M of every side for which none can be derived. */
  readonly bigM: number | null;
  readonly tolerances: Tolerances;
}

export interface SettingsInput extends Partial<Omit<Settings, 'tolerances'>> {
  readonly tolerances?: Partial<Tolerances>;
}

const weight = z.number().nonnegative();
const tolerance = (fallback: number, least = 1e-12): z.ZodDefault<z.ZodNumber> =>
  z.number().min(least).max(0.1).default(fallback);

const schema = z.strictObject({
  engine: z.enum(ENGINES).default('auto'),
  timeLimit: z.number().positive().nullable().default(null),
  L: z
    .union([weight, z.array(weight), z.strictObject({ y: z.array(weight), g: z.array(weight) })], {
      error: 'expected a finite number >= 0, a list of them, or { y, g } with two lists',
    })
    .nullable()
    .default(null),
  bigM: z.number().positive().nullable().default(null),
  tolerances: z
    .strictObject({
      complementarity: tolerance(1e-6),
      feasibility: tolerance(1e-6),
      gap: tolerance(1e-6, 0),
      integrality: tolerance(1e-6, 1e-10),
      zero: tolerance(1e-9, 1e-10),
      drift: tolerance(1e-10, 0),
      curve: tolerance(1e-4),
    })
    .prefault({}),
});

/** Fills in the defaults, or throws an InputError that names the bad setting. */
export function resolveSettings(input: SettingsInput = {}): Settings {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError('usage', `${path.length > 0 ? path.join('.') : 'settings'}: ${message}`);
}
