import { IndexSet } from './index-set.ts';

/** Each node of the tree gathers 2 ** SHIFT of the level below. */
const SHIFT = 5;

/**
 * The sum of terms that change a few at a time, or the largest of them and 0. A tree of partial totals makes
 * it depend on the current terms alone: a huge term that has come and gone leaves no rounding behind.
 */
export class Total {
  /** Change them with `set` only. */
  readonly terms: Float64Array;
  private readonly isSum: boolean;
  private readonly levels: { readonly totals: Float64Array; readonly stale: IndexSet }[] = [];
  private readonly firstStale: IndexSet;

  constructor(count: number, kind: 'sum' | 'max') {
    this.terms = new Float64Array(count);
    this.isSum = kind === 'sum';
    let size = count;
    do {
      size = (size >> SHIFT) + 1;
      this.levels.push({ totals: new Float64Array(size), stale: new IndexSet(size) });
    } while (size > 1);
    this.firstStale = this.levels[0].stale;
  }

  set(index: number, term: number): void {
    if (this.terms[index] === term) return;
    this.terms[index] = term;
    this.firstStale.add(index >> SHIFT);
  }

  value(): number {
    const { levels, isSum } = this;
    let below = this.terms;
    for (let depth = 0; depth < levels.length; depth++) {
      const { totals, stale } = levels[depth];
      for (let k = 0; k < stale.size; k++) {
        const node = stale.items[k];
        const end = Math.min(below.length, (node + 1) << SHIFT);
        let total = 0;
        for (let at = node << SHIFT; at < end; at++)
          total = isSum ? total + below[at] : Math.max(total, below[at]);
        totals[node] = total;
        if (depth + 1 < levels.length) levels[depth + 1].stale.add(node >> SHIFT);
      }
      stale.clear();
      below = totals;
    }
    return below[0];
  }
}
