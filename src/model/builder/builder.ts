import { Draft, type Terms } from '../draft.ts';
import { InputError } from '../errors.ts';
import type { Problem, Sense } from '../problem.ts';
import { validateProblem } from '../validate.ts';
import { type Constraint, degreeOf, Expression, type Operand, Variable } from './expression.ts';
import { Lowering } from './lowering.ts';
import { isRow, misuse, notAnOperand, notARow, refuseOptions, requireNumbers } from './misuse.ts';
import { Scope, type VariableOptions } from './scope.ts';

export type { VariableOptions };

export interface PairOptions {
  readonly name?: string;
  /**
   * Mixed complementarity: y lies between `lower` (default 0) and `upper` (default Infinity), with
   * g >= 0 at `lower`, g <= 0 at `upper` and g = 0 in between. The variable's own bounds still hold.
   */
  readonly lower?: number;
  readonly upper?: number;
}

/** Builds a Problem from named variables and expressions. */
export class Model extends Scope {
  private readonly draft = new Draft();
  private readonly columns = new Map<Variable, number>();
  private readonly lowering = new Lowering(this.draft.graph, (variable, place) =>
    this.columnOf(variable, place),
  );
  private hasObjective = false;
  private pairs = 0;

  constructor(name = 'model') {
    super();
    this.draft.name = name;
  }

  /** A new variable, non-negative unless `lower` says otherwise. */
  variable(
    name: string,
    { lower = 0, upper = Infinity, type = 'continuous', ...others }: VariableOptions = {},
  ): Variable {
    refuseOptions(`variable "${name}"`, others, 'lower, upper and type');
    if (!['continuous', 'integer', 'binary'].includes(type)) {
      throw new InputError('unsupported', `variable "${name}" has the unknown type "${type}"`);
    }
    requireNumbers(`variable "${name}"`, lower, upper);
    const bounds =
      type === 'binary' ? { lower: Math.max(lower, 0), upper: Math.min(upper, 1) } : { lower, upper };
    const variable = new Variable(name);
    this.columns.set(variable, this.draft.addColumn(name, { ...bounds, integer: type !== 'continuous' }));
    return variable;
  }

  minimize(objective: Operand): this {
    return this.setObjective('min', objective);
  }

  maximize(objective: Operand): this {
    return this.setObjective('max', objective);
  }

  /** Adds a row, such as `x.plus(y).le(4)`. */
  constrain(constraint: Constraint, name = `row${this.draft.rowNames.length + 1}`): this {
    const place = `row "${name}"`;
    if (isRow(name)) throw misuse('constrain takes one row and its name; call it once for each row');
    if (!(constraint?.body instanceof Expression)) throw notARow(place, constraint);
    const { terms, constant } = this.termsOf(constraint.body, place);
    requireNumbers(place, constraint.lower, constraint.upper);
    this.draft.addRow(name, terms, constraint.lower - constant, constraint.upper - constant);
    return this;
  }

  /** Adds the pair 0 <= y ⟂ g >= 0. */
  complement(y: Variable, g: Operand, options: PairOptions = {}): this {
    const { name = `pair${this.pairs + 1}`, lower = 0, upper = Infinity, ...others } = options;
    const place = `pair "${name}"`;
    if (isRow(y) || isRow(g)) {
      throw misuse(
        `${place} takes a variable and an expression, not a row; for y ⟂ a >= b, write complement(y, a.minus(b))`,
      );
    }
    refuseOptions(place, others, 'name, lower and upper');
    requireNumbers(place, lower, upper);
    const { terms, constant } = this.termsOf(g, place);
    this.draft.addPair(name, this.columnOf(y, place), terms, constant, { lower, upper });
    this.pairs++;
    return this;
  }

  /** Allows at most one of `members` to be non-zero. */
  sos1(members: Iterable<Variable>, name = `pair${this.pairs + 1}`): this {
    if (members instanceof Expression)
      throw misuse('sos1 takes its members as one array, as in sos1([x, y])');
    this.draft.addSet(
      name,
      Array.from(members, (member) => this.columnOf(member, `set "${name}"`)),
    );
    this.pairs++;
    return this;
  }

  /** The model as it stands. Later changes to the builder do not reach the result. */
  build(): Problem {
    return validateProblem(this.draft.finish());
  }

  private setObjective(sense: Sense, objective: Operand): this {
    if (this.hasObjective) throw new InputError('invalid-model', 'the model already has an objective');
    const place = 'the objective';
    if (degreeOf(objective) <= 2) this.setQuadraticObjective(objective, place);
    else {
      const { terms, constant } = this.lowering.lower(objective, place);
      for (let k = 0; k < terms.columns.length; k++) this.draft.cost[terms.columns[k]] += terms.values[k];
      this.draft.objectiveNode = terms.node;
      this.draft.offset = constant;
    }
    this.draft.sense = sense;
    this.hasObjective = true;
    return this;
  }

  private setQuadraticObjective(objective: Operand, place: string): void {
    const { constant, linear, products } = Expression.expand(objective, place);
    for (const { variable, coefficient } of linear)
      this.draft.cost[this.columnOf(variable, place)] += coefficient;
    for (const { first, second, coefficient } of products) {
      this.draft.addProduct(this.columnOf(first, place), this.columnOf(second, place), coefficient);
    }
    this.draft.offset = constant;
  }

  private termsOf(operand: Operand, place: string): { terms: Terms; constant: number } {
    if (degreeOf(operand) > 1) return this.lowering.lower(operand, place);
    const { constant, linear } = Expression.expand(operand, place);
    const columns = linear.map((term) => this.columnOf(term.variable, place));
    return { terms: { columns, values: linear.map((term) => term.coefficient) }, constant };
  }

  private columnOf(variable: Variable, place: string): number {
    const column = this.columns.get(variable);
    if (column !== undefined) return column;
    if (!(variable instanceof Expression) && typeof variable !== 'number')
      throw notAnOperand(place, variable);
    const reason =
      variable instanceof Variable
        ? `${place} uses "${variable.name}", a variable of another model`
        : `${place} needs a variable where it has an expression; make a variable v, and add the row v.eq(expression)`;
    throw new InputError('invalid-model', reason);
  }
}
