// The columns of every result table, and the rows that they hold. docs/results.md defines each.

import type { Verdict } from '../methods/frontier/frontier-map.ts';
import type { SweepPoint } from '../methods/sweep.ts';
import type { Sense } from '../model/problem.ts';
import type { Outcome } from '../outcome/outcome.ts';

/** In Arrow: Float64, Int32, Bool and Utf8. */
export type ColumnKind = 'number' | 'count' | 'flag' | 'text';

export type Columns<Row> = { readonly [Name in keyof Row]: ColumnKind };

/** What is known of an instance. All but the name is null for a file that could not be read. */
export interface InstanceFacts {
  readonly instance: string;
  /** The generator family, the model of a parameter grid, or the folder that holds the file. */
  readonly family: string | null;
  /** The parameters of a generated or gridded instance, as a JSON object. */
  readonly parameters: string | null;
  readonly sense: Sense | null;
  readonly pairs: number | null;
  readonly variables: number | null;
  readonly rows: number | null;
}

/** One method on one instance. */
export interface RunRow extends InstanceFacts, Omit<Outcome, 'x' | 'weights'> {
  readonly method: string;
  readonly seconds: number | null;
  readonly timeLimit: number | null;
  /** This and the next three are null for every method but `frontier`, and where it did not settle them. */
  readonly lBar: number | null;
  readonly theorem4Applies: boolean | null;
  readonly relaxationSuffices: boolean | null;
  readonly someLWorks: boolean | null;
}

/** The penalty problem of one instance at one L. */
export interface PointRow extends InstanceFacts, SweepPoint {
  readonly message: string | null;
}

/** One part of the map of L. A breakpoint or sample has `L`; a segment has `lFrom`, and `lTo` unless it is ∞. */
export interface FrontierRow {
  readonly instance: string;
  readonly kind: 'breakpoint' | 'segment' | 'sample';
  readonly L: number | null;
  readonly lFrom: number | null;
  readonly lTo: number | null;
  readonly f: number | null;
  readonly fPen: number | null;
  readonly complementary: Verdict;
  readonly maxViolation: number | null;
  readonly exact: boolean;
  readonly curved: boolean;
}

/** The value of one variable at the point of one run. */
export interface SolutionRow {
  readonly instance: string;
  readonly method: string;
  readonly variable: string;
  readonly value: number;
}

export interface Rows {
  readonly runs: RunRow;
  readonly points: PointRow;
  readonly frontier: FrontierRow;
  readonly solutions: SolutionRow;
}

export type TableName = keyof Rows;

export const TABLE_NAMES: readonly TableName[] = ['runs', 'points', 'frontier', 'solutions'];

const INSTANCE_COLUMNS = {
  instance: 'text',
  family: 'text',
  parameters: 'text',
  sense: 'text',
  pairs: 'count',
  variables: 'count',
  rows: 'count',
} as const satisfies Columns<InstanceFacts>;

/** The order is part of the run folder's format. */
export const COLUMNS = {
  runs: {
    ...INSTANCE_COLUMNS,
    method: 'text',
    L: 'number',
    status: 'text',
    objective: 'number',
    bound: 'number',
    fPen: 'number',
    complementary: 'flag',
    maxViolation: 'number',
    seconds: 'number',
    timeLimit: 'number',
    nodes: 'number',
    message: 'text',
    lBar: 'number',
    theorem4Applies: 'flag',
    relaxationSuffices: 'flag',
    someLWorks: 'flag',
  },
  points: {
    ...INSTANCE_COLUMNS,
    L: 'number',
    status: 'text',
    f: 'number',
    fPen: 'number',
    complementary: 'flag',
    maxViolation: 'number',
    message: 'text',
  },
  frontier: {
    instance: 'text',
    kind: 'text',
    L: 'number',
    lFrom: 'number',
    lTo: 'number',
    f: 'number',
    fPen: 'number',
    complementary: 'text',
    maxViolation: 'number',
    exact: 'flag',
    curved: 'flag',
  },
  solutions: { instance: 'text', method: 'text', variable: 'text', value: 'number' },
} as const satisfies { readonly [Name in TableName]: Columns<Rows[Name]> };
