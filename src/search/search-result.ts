/** The end of a global minimisation of a PairedProgram. Values are on that program's columns and scale. */
export type SearchResult = { readonly nodes: number } & (
  | {
      readonly status: 'optimal';
      readonly x: Float64Array;
      readonly objective: number;
      readonly bound: number;
    }
  | { readonly status: 'infeasible' | 'unbounded' }
  /** Out of time. `objective` is Infinity without a point, and `bound` may be -Infinity. */
  | {
      readonly status: 'limit';
      readonly x: Float64Array | null;
      readonly objective: number;
      readonly bound: number;
    }
);
