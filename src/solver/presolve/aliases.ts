// Columns that equations of two terms tie together, as a forest: each is shift + factor * its root.

/** A column is expressed by another only within this factor, since their tolerances then differ by it. */
const WIDEST_FACTOR = 64;

export class Aliases {
  readonly factor: Float64Array;
  readonly shift: Float64Array;
  /** The size of the terms that `shift` was summed from. */
  readonly terms: Float64Array;
  private readonly parent: Int32Array;
  /** Per root, the least and the largest size of a factor in its tree. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly trail: number[] = [];

  constructor(size: number) {
    this.factor = new Float64Array(size).fill(1);
    this.shift = new Float64Array(size);
    this.terms = new Float64Array(size);
    this.parent = new Int32Array(size).fill(-1);
    this.least = this.factor.slice();
    this.most = this.factor.slice();
  }

  /** After this, `factor` and `shift` of the variable refer to the root. */
  rootOf(variable: number): number {
    const parent = this.parent[variable];
    if (parent < 0) return variable;
    return this.parent[parent] < 0 ? parent : this.shortenWay(variable);
  }

  /** Whether a root may become `factor` times another. */
  allows(root: number, factor: number): boolean {
    const size = Math.abs(factor);
    return size * this.most[root] <= WIDEST_FACTOR && size * this.least[root] >= 1 / WIDEST_FACTOR;
  }

  /** Records that the root `variable` is shift + factor * `root`. */
  join(variable: number, root: number, factor: number, shift: number, terms: number): void {
    this.parent[variable] = root;
    this.factor[variable] = factor;
    this.shift[variable] = shift;
    this.terms[variable] = terms;
    this.least[root] = Math.min(this.least[root], Math.abs(factor) * this.least[variable]);
    this.most[root] = Math.max(this.most[root], Math.abs(factor) * this.most[variable]);
  }

  private shortenWay(variable: number): number {
    const { parent, factor, shift, terms, trail } = this;
    let root = variable;
    for (; parent[root] >= 0; root = parent[root]) trail.push(root);
    for (let k = trail.length - 2; k >= 0; k--) {
      const [below, above] = [trail[k], trail[k + 1]];
      shift[below] += factor[below] * shift[above];
      terms[below] += Math.abs(factor[below]) * terms[above];
      factor[below] *= factor[above];
      parent[below] = root;
    }
    trail.length = 0;
    return root;
  }
}
