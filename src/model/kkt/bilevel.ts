// The optimistic bilevel problem, as an MPEC. Each follower minimises a convex f(x, y) over its own y, subject to
// rows a'(x, y) >= b and bounds on y, and is replaced by its KKT conditions:
//   0 <= λ ⟂ a'(x, y) - b >= 0,     lower <= y ⟂ ∇f - Σ λ a >= 0.
// The rows are linear, so the conditions are necessary and sufficient. Those of several followers together
// describe their Nash equilibria, and a market adds lower <= price ⟂ supply - demand >= 0.

import { Draft, type Terms } from '../draft.ts';
import type { Problem } from '../problem.ts';
import type { Program } from '../program.ts';
import { rowOf, SparseBuilder, type SparseMatrix } from '../sparse.ts';
import { UniqueNames } from '../unique-names.ts';
import { GapBuilder } from './gap-builder.ts';
import { type FollowerPart, LowerLevel, MARKET, type MultiplierLink } from './lower-level.ts';

export { type FollowerPart, integerFollower, type MultiplierLink } from './lower-level.ts';

/** The KKT system. The columns of `whole` keep their indices, and the multipliers that are not linked follow them. */
export function deriveKkt(whole: Problem, follower: FollowerPart): Problem {
  return new KktSystem(whole, new LowerLevel(whole, follower)).build();
}

interface Affine {
  readonly columns: number[];
  readonly values: number[];
  readonly constant: number;
}

type Side = 'lower' | 'upper';

const ZERO: Affine = { columns: [], values: [], constant: 0 };

class KktSystem {
  private readonly whole: Problem;
  private readonly level: LowerLevel;
  private readonly draft: Draft;
  private readonly columnNames: UniqueNames;
  private readonly rowNames: UniqueNames;
  /** The gradient of the Lagrangian in each choice, and in each fixed variable whose multiplier is linked. */
  private readonly gradients = new Map<number, Affine>();
  private readonly links = {
    row: new Map<number, MultiplierLink[]>(),
    bound: new Map<number, MultiplierLink[]>(),
  };
  private readonly gap = new GapBuilder();

  constructor(whole: Problem, level: LowerLevel) {
    this.whole = whole;
    this.level = level;
    const none = new Float64Array(0);
    this.draft = new Draft({
      ...whole,
      rows: selectRows(whole.rows, []),
      rowLower: none,
      rowUpper: none,
      rowNames: [],
    });
    this.columnNames = new UniqueNames(whole.columnNames);
    this.rowNames = new UniqueNames([...whole.rowNames, ...whole.pairs.names, ...whole.sets.names]);
    for (const link of level.part.links ?? []) {
      const links = this.links[link.of];
      links.set(link.index, [...(links.get(link.index) ?? []), link]);
    }
    for (const j of new Set([...level.choices, ...this.links.bound.keys()])) {
      const { columns, values } = level.gradients ? rowOf(level.gradients, j) : ZERO;
      this.gradients.set(j, { columns: [...columns], values: [...values], constant: level.part.cost[j] });
    }
  }

  build(): Problem {
    const { whole, level, draft } = this;
    const { columns, game } = level.part;
    this.copyLeaderPairs();
    const isMonotone = level.isMonotone();
    for (const j of level.choices) {
      const gradient = this.gradients.get(j) ?? ZERO;
      const owner = level.columnOwners[j];
      const isConvexTerm = (k: number): boolean =>
        isMonotone
          ? this.isChoiceOf(level.columnOwners[k], k)
          : owner !== MARKET && this.isChoiceOf(owner, k);
      this.gap.addProduct(j, gradient, gradient.constant, isConvexTerm);
    }
    for (const [i, name] of whole.rowNames.entries()) {
      const terms = rowOf(whole.rows, i);
      const owner = level.rowOwners[i];
      const binds = terms.columns.some((j) => level.columnOwners[j] === owner && this.gradients.has(j));
      if (binds || this.links.row.has(i)) this.addFollowerRow(i, terms);
      else draft.addRow(name, terms, whole.rowLower[i], whole.rowUpper[i]);
    }
    for (const [j, gradient] of this.gradients) this.addStationarity(j, gradient);
    draft.name = whole.name;
    draft.sense = whole.sense;
    draft.follower = {
      columns: Int32Array.from(columns),
      program: this.followerProgram(),
      gap: this.gap.finish(draft.cost.length),
      ...(game && { game }),
    };
    return draft.finish();
  }

  private isChoiceOf(owner: number, j: number): boolean {
    const { level, whole } = this;
    return level.columnOwners[j] === owner && this.gradients.has(j) && whole.lower[j] !== whole.upper[j];
  }

  private copyLeaderPairs(): void {
    const { pairs, sets } = this.whole;
    for (const [k, name] of pairs.names.entries()) {
      const box = { lower: pairs.lower[k], upper: pairs.upper[k] };
      this.draft.addPair(name, pairs.column[k], rowOf(pairs.expression, k), pairs.constant[k], box);
    }
    for (const [k, name] of sets.names.entries()) {
      this.draft.addSet(name, sets.columns.subarray(sets.starts[k], sets.starts[k + 1]));
    }
  }

  /** A pair keeps its own g non-negative, so an inequality needs no row beside it. */
  private addFollowerRow(i: number, terms: Terms): void {
    const { whole, draft } = this;
    const [name, lower, upper, owner] = [
      whole.rowNames[i],
      whole.rowLower[i],
      whole.rowUpper[i],
      this.level.rowOwners[i],
    ];
    const links = this.links.row.get(i) ?? [];
    const sides = { lower: ZERO, upper: ZERO };
    const isRange = lower > -Infinity && upper < Infinity;
    if (lower === upper && links.every((link) => link.side === undefined)) {
      draft.addRow(name, terms, lower, upper);
      const multiplier = this.multiplierColumn(name, -Infinity, this.adopt(links, owner, undefined));
      sides.lower = this.addMultiplier(multiplier, terms, -lower, owner);
    } else {
      for (const side of ['lower', 'upper'] as const) {
        if (!Number.isFinite(side === 'lower' ? lower : upper)) continue;
        const label = isRange ? this.rowNames.claim(`${name}_${side}`) : name;
        const linked =
          this.adopt(links, owner, side) ?? (isRange ? undefined : this.adopt(links, owner, undefined));
        const body = side === 'lower' ? terms : scaled(terms, -1);
        sides[side] = this.addInequality(label, body, side === 'lower' ? -lower : upper, owner, linked);
      }
    }
    this.defineLinks(links, sides, isRange, owner);
  }

  /** The gradient itself is the multiplier of one bound. A second bound gets its own, to keep the gap linear. */
  private addStationarity(j: number, gradient: Affine): void {
    const { draft, whole } = this;
    const [name, lower, upper, owner] = [
      whole.columnNames[j],
      whole.lower[j],
      whole.upper[j],
      this.level.columnOwners[j],
    ];
    const links = this.links.bound.get(j) ?? [];
    const sides = { lower: lower > -Infinity ? gradient : ZERO, upper: ZERO };
    const isRange = lower > -Infinity && upper < Infinity;
    if (isRange) {
      const label = this.rowNames.claim(`${name}_upper`);
      const linked = this.adopt(links, owner, 'upper');
      sides.upper = this.addInequality(label, { columns: [j], values: [-1] }, upper, owner, linked);
    } else if (upper < Infinity) sides.upper = { ...scaled(gradient, -1), constant: -gradient.constant };
    const label = this.rowNames.claim(`${name}_${owner === MARKET ? 'clears' : 'stationary'}`);
    const bound = lower > -Infinity ? lower : upper;
    if (bound === Infinity) draft.addRow(label, gradient, 0 - gradient.constant, 0 - gradient.constant);
    else {
      draft.addPair(label, j, gradient, gradient.constant, {
        lower,
        upper: lower > -Infinity ? Infinity : upper,
      });
      if (lower !== upper) this.gap.addLinear(-bound, gradient, gradient.constant);
    }
    this.defineLinks(links, sides, isRange, owner);
  }

  /** terms + constant >= 0 */
  private addInequality(
    name: string,
    terms: Terms,
    constant: number,
    owner: number,
    linked?: number,
  ): Affine {
    const multiplier = this.multiplierColumn(name, 0, linked);
    this.draft.addPair(name, multiplier, terms, constant + 0);
    return this.addMultiplier(multiplier, terms, constant, owner);
  }

  private multiplierColumn(name: string, lower: number, linked: number | undefined): number {
    if (linked === undefined) return this.draft.addColumn(this.columnNames.claim(`${name}_dual`), { lower });
    this.draft.lower[linked] = Math.max(this.draft.lower[linked], lower);
    return linked;
  }

  private addMultiplier(multiplier: number, terms: Terms, constant: number, owner: number): Affine {
    for (let at = 0; at < terms.columns.length; at++) {
      if (this.level.columnOwners[terms.columns[at]] !== owner) continue;
      const gradient = this.gradients.get(terms.columns[at]);
      gradient?.columns.push(multiplier);
      gradient?.values.push(-terms.values[at]);
    }
    this.gap.addProduct(multiplier, terms, constant, (j) => this.isChoiceOf(owner, j));
    return { columns: [multiplier], values: [1], constant: 0 };
  }

  /** Takes from `links` a column that can be the multiplier itself, which saves a column and a row. */
  private adopt(links: MultiplierLink[], owner: number, side: Side | undefined): number | undefined {
    const at = this.level.units[owner] === 1 ? links.findIndex((link) => link.side === side) : -1;
    return at < 0 ? undefined : links.splice(at, 1)[0].column;
  }

  /** Adds, for each link, the row: column = unit * (the multiplier that it names). */
  private defineLinks(
    links: readonly MultiplierLink[],
    sides: Record<Side, Affine>,
    isRange: boolean,
    owner: number,
  ): void {
    const unit = this.level.units[owner];
    for (const { column, side } of links) {
      const lower = side === 'upper' ? 0 : unit;
      const upper = side === 'lower' ? 0 : side === undefined && isRange ? -unit : unit;
      const terms = {
        columns: [column, ...sides.lower.columns, ...sides.upper.columns],
        values: [1, ...scaled(sides.lower, -lower).values, ...scaled(sides.upper, -upper).values],
      };
      const constant = lower * sides.lower.constant + upper * sides.upper.constant + 0;
      this.draft.addRow(
        this.rowNames.claim(`${this.whole.columnNames[column]}_link`),
        terms,
        constant,
        constant,
      );
      if (side !== undefined || !isRange) this.draft.lower[column] = Math.max(this.draft.lower[column], 0);
    }
  }

  private followerProgram(): Program {
    const { whole } = this;
    const { cost, hessian, rows } = this.level.part;
    return {
      cost,
      offset: 0,
      hessian,
      lower: whole.lower,
      upper: whole.upper,
      integer: whole.integer,
      rows: selectRows(whole.rows, rows),
      rowLower: Float64Array.from(rows, (i) => whole.rowLower[i]),
      rowUpper: Float64Array.from(rows, (i) => whole.rowUpper[i]),
    };
  }
}

function scaled(terms: Terms, factor: number): Pick<Affine, 'columns' | 'values'> {
  return { columns: Array.from(terms.columns), values: Array.from(terms.values, (value) => factor * value) };
}

function selectRows(matrix: SparseMatrix, rows: readonly number[]): SparseMatrix {
  const builder = new SparseBuilder();
  for (const i of rows) {
    const { columns, values } = rowOf(matrix, i);
    builder.addRow(columns, values);
  }
  return builder.finish();
}
