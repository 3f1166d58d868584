// The parts of a power system that are in service, as far as a DC market needs them. Power is in MW.
// It is plain JSON, so it crosses threads and queues as it is.

export interface PowerGrid {
  readonly name: string;
  readonly buses: readonly Bus[];
  readonly units: readonly Unit[];
  readonly lines: readonly Line[];
}

export interface Bus {
  /** The bus's number, by which units and lines refer to it. */
  readonly name: number;
  readonly load: number;
  readonly isReference: boolean;
}

export interface Unit {
  /** Its row in the case, from 1. */
  readonly name: number;
  readonly bus: number;
  /** Negative for a dispatchable load, and null where there is no limit. */
  readonly capacity: number | null;
  readonly cost: CostCurve | null;
}

/** The cost of an hour's output: a polynomial, highest power first, or lines through points of rising output. */
export type CostCurve =
  | { readonly coefficients: readonly number[] }
  | { readonly points: readonly (readonly [output: number, cost: number])[] };

/** reactance * flow = (angle at `from`) - (angle at `to`) - shift, with angles in radians. */
export interface Line {
  /** Its row in the case, from 1. */
  readonly name: number;
  readonly from: number;
  readonly to: number;
  readonly reactance: number;
  readonly shift: number;
  readonly limit: number | null;
}
