import { NO_NODE } from './nonlinear/graph.ts';
import { GraphBuilder } from './nonlinear/graph-builder.ts';
import type { Follower, Problem, Sense } from './problem.ts';
import type { Program } from './program.ts';
import { listOf, rowCount, rowOf, SparseBuilder, type SparseMatrix } from './sparse.ts';

export interface Terms {
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
  /** A sum node of the draft's `graph`, which is added to the linear terms. */
  readonly node?: number;
}

export interface ColumnOptions {
  /** Default 0. */
  readonly lower?: number;
  /** Default Infinity. */
  readonly upper?: number;
  readonly cost?: number;
  readonly integer?: boolean;
}

export interface PairBox {
  readonly lower: number;
  readonly upper: number;
}

const NON_NEGATIVE: PairBox = { lower: 0, upper: Infinity };

/**
 * A Problem under construction, by column index. Readers, generators, the builder and the
 * reformulations all assemble through it. It checks nothing: see `validateProblem`.
 */
export class Draft {
  name = 'model';
  sense: Sense = 'min';
  offset = 0;
  follower: Follower | null = null;
  /** The nonlinear part of the objective: a sum node of `graph`. */
  objectiveNode = NO_NODE;
  readonly graph: GraphBuilder;
  readonly columnNames: string[];
  readonly cost: number[];
  readonly lower: number[];
  readonly upper: number[];
  readonly integer: number[];
  readonly rowNames: string[];
  readonly rowLower: number[];
  readonly rowUpper: number[];
  private readonly rows: SparseBuilder;
  private readonly hessianRows = new Map<number, { columns: number[]; values: number[] }>();
  private readonly pairs: { name: string; column: number; constant: number; box: PairBox }[] = [];
  private readonly expressions = new SparseBuilder();
  private readonly rowNodes = new Map<number, number>();
  private readonly pairNodes = new Map<number, number>();
  private readonly guesses = new Map<number, number>();
  private readonly setNames: string[] = [];
  private readonly setStarts: number[] = [0];
  private readonly setColumns: number[] = [];

  /** Starts empty, or from the objective, columns and rows of `base`, without its pairs and sets. */
  constructor(base?: Program & Partial<Pick<Problem, 'columnNames' | 'rowNames' | 'nonlinear'>>) {
    this.cost = listOf(base?.cost);
    this.lower = listOf(base?.lower);
    this.upper = listOf(base?.upper);
    this.integer = listOf(base?.integer);
    this.rowLower = listOf(base?.rowLower);
    this.rowUpper = listOf(base?.rowUpper);
    this.columnNames = base?.columnNames?.slice() ?? this.cost.map(() => '');
    this.rowNames = base?.rowNames?.slice() ?? this.rowLower.map(() => '');
    this.rows = new SparseBuilder(base?.rows);
    this.offset = base?.offset ?? 0;
    this.graph = new GraphBuilder(base?.nonlinear?.graph);
    this.objectiveNode = base?.nonlinear?.objective ?? NO_NODE;
    for (const [i, node] of base?.nonlinear?.rows.entries() ?? []) keepNode(this.rowNodes, i, node);
    if (!base?.hessian) return;
    for (let i = 0; i < rowCount(base.hessian); i++) {
      const { columns, values } = rowOf(base.hessian, i);
      this.hessianRows.set(i, { columns: Array.from(columns), values: Array.from(values) });
    }
  }

  addColumn(name: string, options: ColumnOptions = {}): number {
    this.cost.push(options.cost ?? 0);
    this.lower.push(options.lower ?? 0);
    this.upper.push(options.upper ?? Infinity);
    this.integer.push(options.integer ? 1 : 0);
    return this.columnNames.push(name) - 1;
  }

  addRow(name: string, terms: Terms, lower: number, upper: number): number {
    keepNode(this.rowNodes, this.rowNames.length, terms.node);
    this.rowNames.push(name);
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
    return this.rows.addRow(terms.columns, terms.values);
  }

  /** Adds `coefficient * x[i] * x[j]` to the objective. */
  addProduct(i: number, j: number, coefficient: number): void {
    this.addHessianEntry(i, j, coefficient);
    this.addHessianEntry(j, i, coefficient);
  }

  /** Adds x[column] ⟂ constant + terms; see `Pairs` for the box. */
  addPair(name: string, column: number, terms: Terms, constant: number, box: PairBox = NON_NEGATIVE): void {
    keepNode(this.pairNodes, this.pairs.length, terms.node);
    this.pairs.push({ name, column, constant, box });
    this.expressions.addRow(terms.columns, terms.values);
  }

  addSet(name: string, columns: Iterable<number>): void {
    this.setNames.push(name);
    for (const column of columns) this.setColumns.push(column);
    this.setStarts.push(this.setColumns.length);
  }

  /** A first guess for the column. */
  setStart(column: number, value: number): void {
    this.guesses.set(column, value);
  }

  /** The objective, columns and rows alone. */
  finishProgram(): Program & Pick<Problem, 'columnNames' | 'rowNames' | 'nonlinear'> {
    const program = {
      columnNames: this.columnNames.slice(),
      cost: new Float64Array(this.cost),
      offset: this.offset,
      hessian: this.finishHessian(),
      lower: new Float64Array(this.lower),
      upper: new Float64Array(this.upper),
      integer: new Uint8Array(this.integer),
      rowNames: this.rowNames.slice(),
      rows: this.rows.finish(),
      rowLower: new Float64Array(this.rowLower),
      rowUpper: new Float64Array(this.rowUpper),
    };
    const nonlinear = this.finishNonlinear();
    // The field is left out where it has nothing to say, so that such a problem keeps its resume key.
    return nonlinear ? { nonlinear, ...program } : program;
  }

  finish(): Problem {
    return {
      name: this.name,
      sense: this.sense,
      ...this.finishProgram(),
      pairs: {
        names: this.pairs.map((pair) => pair.name),
        column: new Int32Array(this.pairs.map((pair) => pair.column)),
        lower: new Float64Array(this.pairs.map((pair) => pair.box.lower)),
        upper: new Float64Array(this.pairs.map((pair) => pair.box.upper)),
        expression: this.expressions.finish(),
        constant: new Float64Array(this.pairs.map((pair) => pair.constant)),
      },
      sets: {
        names: this.setNames.slice(),
        starts: new Int32Array(this.setStarts),
        columns: new Int32Array(this.setColumns),
      },
      follower: this.follower,
      ...(this.guesses.size > 0 && {
        start: Float64Array.from(this.cost, (_, j) => this.guesses.get(j) ?? Number.NaN),
      }),
    };
  }

  private finishNonlinear(): Problem['nonlinear'] {
    if (this.objectiveNode === NO_NODE && this.rowNodes.size + this.pairNodes.size === 0) return undefined;
    return this.graph.finish(
      this.objectiveNode,
      Int32Array.from(this.rowNames, (_, i) => this.rowNodes.get(i) ?? NO_NODE),
      Int32Array.from(this.pairs, (_, k) => this.pairNodes.get(k) ?? NO_NODE),
    );
  }

  private addHessianEntry(i: number, j: number, value: number): void {
    const row = this.hessianRows.get(i) ?? { columns: [], values: [] };
    this.hessianRows.set(i, row);
    row.columns.push(j);
    row.values.push(value);
  }

  private finishHessian(): SparseMatrix | null {
    if (this.hessianRows.size === 0) return null;
    const builder = new SparseBuilder();
    for (let i = 0; i < this.cost.length; i++) {
      const row = this.hessianRows.get(i);
      builder.addRow(row?.columns ?? [], row?.values ?? []);
    }
    const hessian = builder.finish();
    return hessian.values.length > 0 ? hessian : null;
  }
}

function keepNode(nodes: Map<number, number>, index: number, node = NO_NODE): void {
  if (node !== NO_NODE) nodes.set(index, node);
}
