import { deriveKkt } from '../bilevel.ts';
import { Draft } from '../draft.ts';
import { InputError } from '../errors.ts';
import type { Problem, Sense } from '../problem.ts';
import { validateProblem } from '../validate.ts';
import { Model, type VariableOptions } from './builder.ts';
import { type Constraint, Expression, type Operand, type Variable } from './expression.ts';

/** One level of a bilevel model. Its rows and its objective may use the variables of both levels. */
export interface Level {
  /** A variable that this level chooses. The bounds of a follower's variable are the follower's constraints. */
  variable(name: string, options?: VariableOptions): Variable;
  variables(prefix: string, count: number, options?: VariableOptions): Variable[];
  constrain(constraint: Constraint, name?: string): Level;
  minimize(objective: Operand): Level;
  maximize(objective: Operand): Level;
}

export interface BilevelModel {
  readonly leader: Level;
  /** Continuous, with an objective that is linear or convex quadratic in its own variables. */
  readonly follower: Level;
  /** The optimistic KKT system: among the follower's optima, the leader picks. */
  build(): Problem;
}

/** Starts a model in which a leader chooses first, and a follower answers with an optimum of its own problem. */
export function bilevel(name = 'model'): BilevelModel {
  const shared: Shared = { model: new Model(name), columns: new Map(), rowCount: 0 };
  const leader = new LevelBuilder(shared, 'leader');
  const follower = new LevelBuilder(shared, 'follower');
  const build = (): Problem => {
    if (!follower.objective) throw new InputError('invalid-model', 'the follower has no objective');
    const whole = shared.model.build();
    const { cost, offset, hessian, sense } = leader.objectiveOn(whole, 1);
    const lower = follower.objectiveOn(whole, follower.objective.sense === 'max' ? -1 : 1);
    const part = { columns: follower.columns, rows: follower.rows, cost: lower.cost, hessian: lower.hessian };
    return validateProblem(deriveKkt({ ...whole, cost, offset, hessian, sense }, part));
  };
  return { leader, follower, build };
}

/** The columns and rows of both levels go into one model, without an objective. */
interface Shared {
  readonly model: Model;
  readonly columns: Map<Variable, number>;
  rowCount: number;
}

class LevelBuilder implements Level {
  readonly columns: number[] = [];
  readonly rows: number[] = [];
  objective: { readonly sense: Sense; readonly value: Operand } | undefined;
  private readonly shared: Shared;
  private readonly role: string;

  constructor(shared: Shared, role: string) {
    this.shared = shared;
    this.role = role;
  }

  variable(name: string, options?: VariableOptions): Variable {
    return this.adopt(this.shared.model.variable(name, options));
  }

  variables(prefix: string, count: number, options?: VariableOptions): Variable[] {
    return this.shared.model.variables(prefix, count, options).map((variable) => this.adopt(variable));
  }

  constrain(constraint: Constraint, name?: string): this {
    this.shared.model.constrain(constraint, name);
    this.rows.push(this.shared.rowCount++);
    return this;
  }

  minimize(objective: Operand): this {
    return this.setObjective('min', objective);
  }

  maximize(objective: Operand): this {
    return this.setObjective('max', objective);
  }

  /** `whole` with this level's objective, times `sign`. */
  objectiveOn(whole: Problem, sign: 1 | -1): Problem {
    const place = `the ${this.role}'s objective`;
    const columnOf = (variable: Variable): number => {
      const column = this.shared.columns.get(variable);
      if (column !== undefined) return column;
      throw new InputError('invalid-model', `${place} uses "${variable.name}", a variable of another model`);
    };
    const { constant, linear, products } = Expression.expand(this.objective?.value ?? 0, place);
    const draft = new Draft(whole);
    draft.sense = this.objective?.sense ?? 'min';
    draft.offset = sign * constant;
    for (const { variable, coefficient } of linear) draft.cost[columnOf(variable)] += sign * coefficient;
    for (const { first, second, coefficient } of products) {
      draft.addProduct(columnOf(first), columnOf(second), sign * coefficient);
    }
    return validateProblem(draft.finish());
  }

  private adopt(variable: Variable): Variable {
    const { columns } = this.shared;
    this.columns.push(columns.size);
    columns.set(variable, columns.size);
    return variable;
  }

  private setObjective(sense: Sense, value: Operand): this {
    if (this.objective) throw new InputError('invalid-model', `the ${this.role} already has an objective`);
    this.objective = { sense, value };
    return this;
  }
}
