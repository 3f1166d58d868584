// The parties of a bilevel model. All write into one model, and each remembers which columns and rows are its own.

import { InputError } from '../errors.ts';
import type { MultiplierLink } from '../kkt/bilevel.ts';
import type { Sense } from '../problem.ts';
import { UniqueNames } from '../unique-names.ts';
import { Model } from './builder.ts';
import {
  type Constraint,
  degreeOf,
  Expression,
  type Operand,
  type Summand,
  sum,
  Variable,
} from './expression.ts';
import { isRow, misuse } from './misuse.ts';
import { Scope, type VariableOptions, VariableScope } from './scope.ts';

/** An expression multiplied out, by column. */
interface Polynomial {
  readonly constant: number;
  readonly linear: [column: number, coefficient: number][];
  readonly products: [first: number, second: number, coefficient: number][];
}

export interface Objective extends Polynomial {
  readonly sense: Sense;
}

/** The columns and rows of all parties, without an objective. */
export class SharedModel {
  readonly model: Model;
  readonly columns = new Map<Variable, number>();
  readonly rowNames: string[] = [];
  private readonly names = new UniqueNames();

  constructor(name: string) {
    this.model = new Model(name);
  }

  /** Appends the new column to `own`. */
  addVariable(name: string, options: VariableOptions | undefined, own: number[]): Variable {
    this.names.claim(name);
    return this.register(this.model.variable(name, options), own);
  }

  /** A free variable under `name`, or a name like it if that is taken. */
  addMultiplier(name: string): Variable {
    return this.register(this.model.variable(this.names.claim(name), { lower: -Infinity }), []);
  }

  addRow(constraint: Constraint, name = `row${this.rowNames.length + 1}`): number {
    const place = `row "${name}"`;
    const products = degreeOf(constraint?.body) > 1 ? Expression.expand(constraint.body, place).products : [];
    if (products.some(({ coefficient }) => coefficient !== 0))
      throw new InputError('unsupported', `${place} is nonlinear, and a bilevel model needs linear rows`);
    this.model.constrain(constraint, name);
    return this.rowNames.push(name) - 1;
  }

  columnOf(variable: Variable, place: string): number {
    const column = this.columns.get(variable);
    if (column !== undefined) return column;
    throw misuse(`${place} uses "${variable.name}", a variable of another model`);
  }

  expand(operand: Operand, place: string): Polynomial {
    const { constant, linear, products } = Expression.expand(operand, place);
    return {
      constant,
      linear: linear.map(({ variable, coefficient }) => [this.columnOf(variable, place), coefficient]),
      products: products.map(({ first, second, coefficient }) => [
        this.columnOf(first, place),
        this.columnOf(second, place),
        coefficient,
      ]),
    };
  }

  private register(variable: Variable, own: number[]): Variable {
    own.push(this.columns.size);
    this.columns.set(variable, this.columns.size);
    return variable;
  }
}

export class LevelBuilder extends Scope {
  readonly columns: number[] = [];
  readonly rows: number[] = [];
  objective: { readonly sense: Sense; readonly value: Operand } | undefined;
  /** The level as messages call it. */
  readonly role: string;
  protected readonly shared: SharedModel;

  constructor(shared: SharedModel, role: string) {
    super();
    this.shared = shared;
    this.role = role;
  }

  variable(name: string, options?: VariableOptions): Variable {
    return this.shared.addVariable(name, options, this.columns);
  }

  constrain(constraint: Constraint, name?: string): this {
    this.rows.push(this.shared.addRow(constraint, name));
    return this;
  }

  minimize(objective: Operand): this {
    return this.setObjective('min', objective);
  }

  maximize(objective: Operand): this {
    return this.setObjective('max', objective);
  }

  multiplier(_of: Constraint | Variable | string): Variable {
    throw misuse("only a follower's rows have multipliers in the model: call follower.multiplier(row)");
  }

  isEmpty(): boolean {
    return this.columns.length === 0 && this.rows.length === 0 && !this.objective;
  }

  expandObjective(): Objective {
    const { sense, value } = this.objective ?? { sense: 'min', value: 0 };
    return { sense, ...this.shared.expand(value, `${this.role}'s objective`) };
  }

  private setObjective(sense: Sense, value: Operand): this {
    if (this.objective) throw misuse(`${this.role} already has an objective`);
    this.objective = { sense, value };
    return this;
  }
}

/** Stands for a constraint or a name that several rows share. */
const AMBIGUOUS = -1;

export class FollowerBuilder extends LevelBuilder {
  readonly name: string;
  readonly links: MultiplierLink[] = [];
  /** The index of each own row, under its constraint and its name, and of each own variable. */
  private readonly indices = new Map<Constraint | Variable | string, number>();
  private readonly multipliers = new Map<string, Variable>();

  constructor(shared: SharedModel, name: string, role: string) {
    super(shared, role);
    this.name = name;
  }

  override variable(name: string, options?: VariableOptions): Variable {
    const variable = super.variable(name, options);
    this.indices.set(variable, this.columns[this.columns.length - 1]);
    return variable;
  }

  override constrain(constraint: Constraint, name?: string): this {
    super.constrain(constraint, name);
    const row = this.rows[this.rows.length - 1];
    for (const key of [constraint, this.shared.rowNames[row]]) {
      this.indices.set(key, this.indices.has(key) ? AMBIGUOUS : row);
    }
    return this;
  }

  override multiplier(target: Constraint | Variable | string, side?: 'lower' | 'upper'): Variable {
    if (side !== undefined && side !== 'lower' && side !== 'upper') {
      throw misuse(`the side of a multiplier is "lower" or "upper", not ${side}`);
    }
    const index = this.indices.get(target);
    if (index === undefined) throw misuse(this.whyNoMultiplier(target));
    if (index === AMBIGUOUS) {
      throw misuse(`${this.role} has that row or name twice; name each row differently, and ask by name`);
    }
    const of = target instanceof Variable ? 'bound' : 'row';
    const key = `${of} ${index} ${side}`;
    let multiplier = this.multipliers.get(key);
    if (!multiplier) {
      const stem = target instanceof Variable ? target.name : this.shared.rowNames[index];
      multiplier = this.shared.addMultiplier(side ? `${stem}_${side}_dual` : `${stem}_dual`);
      this.multipliers.set(key, multiplier);
      this.links.push({ column: this.shared.columnOf(multiplier, this.role), of, index, side });
    }
    return multiplier;
  }

  private whyNoMultiplier(target: unknown): string {
    if (target instanceof Variable)
      return `${this.role} does not choose "${target.name}"; ask the follower that does`;
    if (typeof target === 'string') return `${this.role} has no row "${target}"; add it with constrain first`;
    if (isRow(target))
      return `${this.role} does not have this row; pass the same object that its constrain was given`;
    return 'multiplier takes one row, the name of a row or a variable; pick a member of a family with at(...)';
  }
}

export class MarketBuilder extends VariableScope {
  readonly columns: number[] = [];
  /** Supply less demand, by the column of the price. */
  readonly excessSupply = new Map<number, Polynomial>();
  private readonly prices = new Set<Variable>();
  private readonly shared: SharedModel;

  constructor(shared: SharedModel) {
    super();
    this.shared = shared;
  }

  variable(name: string, options?: VariableOptions): Variable {
    if ((options?.type ?? 'continuous') !== 'continuous') {
      throw new InputError('unsupported', `the price "${name}" must be continuous`);
    }
    const price = this.shared.addVariable(name, options, this.columns);
    this.prices.add(price);
    return price;
  }

  clear(price: Variable, supply: Summand, demand: Summand): this {
    if (!this.prices.has(price)) throw misuse('clear takes first a price, made by market.variable');
    const place = `the clearing condition of "${price.name}"`;
    if (isRow(supply) || demand === undefined) {
      throw misuse(`${place} takes two quantities: market.clear(price, supply, demand)`);
    }
    const column = this.shared.columnOf(price, place);
    if (this.excessSupply.has(column))
      throw misuse(`the price "${price.name}" already has a clearing condition`);
    const excess = this.shared.expand(sum(supply).minus(demand), place);
    if (excess.products.some(([, , coefficient]) => coefficient !== 0)) {
      throw new InputError('unsupported', `${place} must be linear`);
    }
    this.excessSupply.set(column, excess);
    return this;
  }
}
