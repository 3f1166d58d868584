/** How far a run has come. Objectives are minimised. A field that is left out keeps its last value. */
export interface Standing {
  /** Of the best complementary point of the whole model. */
  readonly objective?: number;
  readonly bound?: number;
  readonly nodes?: number;
  /** The frontier is mapped up to here. */
  readonly L?: number;
}

export const STANDING_FIELDS = ['objective', 'bound', 'nodes', 'L'] as const;

/** Field by field, the one that has come further. */
export function furthest(a: Standing, b: Standing): Standing {
  const pick = (name: keyof Standing, better: (x: number, y: number) => number): number | undefined => {
    const [x, y] = [a[name], b[name]];
    return x === undefined || y === undefined ? (x ?? y) : better(x, y);
  };
  return {
    objective: pick('objective', Math.min),
    bound: pick('bound', Math.max),
    nodes: pick('nodes', Math.max),
    L: pick('L', Math.max),
  };
}
