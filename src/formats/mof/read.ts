// MathOptFormat, version 1 (Legat, Dowson, Dias Garcia and Lubin 2021): a list of function-in-set constraints.

import { Draft } from '../../model/draft.ts';
import type { InputError } from '../../model/errors.ts';
import type { Problem } from '../../model/problem.ts';
import { UniqueNames } from '../../model/unique-names.ts';
import { Constructs } from '../constructs/constructs.ts';
import type { Format } from '../format.ts';
import { LIMITS } from '../limits.ts';
import type { Polynomial } from '../polynomial.ts';
import { REFUSALS } from '../refusals.ts';
import { toBound } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { MofFunctions } from './functions.ts';
import { parseJson } from './json.ts';
import { JsonNode } from './node.ts';

export const mof: Format = {
  title: 'MathOptFormat',
  extensions: ['.mof.json', '.mof', '.json'],
  recognises: (head) =>
    /^\s*\{/.test(head) &&
    /"major"\s*:\s*\d|"variables"\s*:\s*\[\s*\{\s*"name"|"function"\s*:\s*\{\s*"(type|terms)"\s*:\s*["[]/.test(
      head,
    ),
  read: (source: Source): Problem => new MofReader(source).read(),
};

type Range = readonly [lower: number, upper: number];

/** For each set that is a box, the limits of output k. */
const BOXES = new Map<string, (set: JsonNode) => (k: number) => Range>(
  Object.entries({
    LessThan: (set) => () => [-Infinity, set.get('upper').number()],
    GreaterThan: (set) => () => [set.get('lower').number(), Infinity],
    EqualTo: (set) => () => [set.get('value').number(), set.get('value').number()],
    Parameter: (set) => () => [set.get('value').number(), set.get('value').number()],
    Interval: (set) => () => [set.get('lower').number(), set.get('upper').number()],
    Reals: () => () => [-Infinity, Infinity],
    Zeros: () => () => [0, 0],
    Nonnegatives: () => () => [0, Infinity],
    Nonpositives: () => () => [-Infinity, 0],
    HyperRectangle: (set) => {
      const [lower, upper] = [set.get('lower').items(), set.get('upper').items()];
      if (upper.length !== lower.length) throw set.get('upper').mistyped('as long as "lower"');
      return (k) => [lower[k].number(), upper[k].number()];
    },
  } satisfies Record<string, (set: JsonNode) => (k: number) => Range>),
);

const SET_TYPES = [
  ...BOXES.keys(),
  'Complements',
  'SOS1',
  'SOS2',
  'Integer',
  'ZeroOne',
  'Indicator',
  'Semicontinuous',
  'Semiinteger',
];

interface Constraint {
  readonly node: JsonNode;
  readonly name: string;
  readonly outputs: readonly Polynomial[];
}

class MofReader {
  private readonly document: JsonNode;
  private readonly draft = new Draft();
  private readonly columns = new Map<string, number>();
  private readonly functions: MofFunctions;
  private readonly complements: Constraint[] = [];
  private readonly constructs = new Constructs();
  private readonly names = new UniqueNames();

  constructor(source: Source) {
    this.document = new JsonNode(source, parseJson(source));
    this.functions = new MofFunctions(this.document, this.columns, this.draft.graph, source.bytes.length);
  }

  read(): Problem {
    const { document, draft, columns } = this;
    if (!document.has('version') || !document.has('variables')) {
      throw document.error('syntax', 'not a MathOptFormat model: it needs "version" and "variables"');
    }
    const major = document.get('version').get('major');
    if (major.number() !== 1)
      throw major.error('unsupported', `MathOptFormat ${major.value}.x; only version 1 is read`);
    for (const variable of document.get('variables').items()) {
      const name = variable.get('name').string();
      if (columns.has(name)) throw variable.error('invalid-model', `two variables are named ${quote(name)}`);
      columns.set(name, draft.addColumn(name, { lower: -Infinity }));
      const start = variable.get('primal_start');
      if (start.value !== undefined && start.value !== null) draft.setStart(columns.size - 1, start.number());
    }
    this.readObjective(document.get('objective'));
    const constraints = document.get('constraints').items();
    const given = constraints.map((node) => this.givenName(node));
    for (const [i, node] of constraints.entries()) {
      this.readConstraint(node, given[i] || this.names.claim(`row${i + 1}`));
      if (draft.rowNames.length > LIMITS.entities)
        throw node.error('limit', `more than ${LIMITS.entities} rows`);
    }
    // A pair takes its box from the variable's bounds, which may come after it.
    for (const constraint of this.complements) this.addPairs(constraint);
    return this.constructs.finish(draft).problem;
  }

  private givenName(node: JsonNode): string {
    const name = node.has('name') ? node.get('name').string() : '';
    if (name === '' || this.names.claim(name) === name) return name;
    throw node.error('invalid-model', `two constraints are named ${quote(name)}`);
  }

  private readObjective(objective: JsonNode): void {
    const sense = objective.get('sense').keyword(['min', 'max', 'feasibility']);
    if (sense === 'feasibility') return;
    if (sense !== 'min' && sense !== 'max')
      throw objective.get('sense').mistyped('"min", "max" or "feasibility"');
    this.draft.sense = sense;
    if (!objective.has('function')) return;
    const outputs = this.functions.read(objective.get('function'), 'the objective');
    if (outputs.length !== 1) throw objective.error('unsupported', REFUSALS.severalObjectives);
    this.functions.algebra.finishObjective(outputs[0]).addToObjective(this.draft);
  }

  private readConstraint(node: JsonNode, name: string): void {
    const set = node.get('set');
    const type = set.get('type').keyword(SET_TYPES);
    const constraint = {
      node,
      name,
      outputs: this.functions.read(node.get('function'), `row ${quote(name)}`),
    };
    const { outputs } = constraint;
    const box = BOXES.get(type);
    if (!SET_TYPES.includes(type)) {
      throw node.error(
        'unsupported',
        `row ${quote(name)} uses the set ${quote(type)}, which is not supported`,
      );
    }
    const dimension = dimensionOf(set, type);
    // Older writers count the pairs of Complements, not its outputs.
    if (outputs.length !== dimension && !(type === 'Complements' && outputs.length === 2 * dimension)) {
      throw node.error(
        'invalid-model',
        `${quote(name)} has ${outputs.length} outputs, but its set has ${dimension}`,
      );
    }
    if (box) this.addBox(constraint, box(set));
    else if (type === 'Complements') this.complements.push(constraint);
    else if (type === 'SOS1' || type === 'SOS2') this.addSet(constraint, set, type);
    else if (type === 'Indicator') this.addIndicator(constraint, set);
    else if (type.startsWith('Semi')) this.addSemiContinuous(constraint, set, type);
    else {
      const j = this.columnOf(constraint, 0);
      this.draft.integer[j] = 1;
      if (type === 'ZeroOne') this.tighten(j, 0, 1);
    }
  }

  /** The first output is the binary, and the others lie in the inner set. */
  private addIndicator(constraint: Constraint, set: JsonNode): void {
    const { node, name, outputs } = constraint;
    const inner = set.get('set');
    const type = inner.get('type').keyword(SET_TYPES);
    const box = BOXES.get(type);
    if (!box)
      throw node.error(
        'unsupported',
        `the indicator ${quote(name)} switches the set ${quote(type)}, which is not supported`,
      );
    const activeAt = ['zero', 'one'].indexOf(set.get('activate_on').keyword(['zero', 'one']));
    if (activeAt < 0) throw set.get('activate_on').mistyped('"one" or "zero"');
    const indicator = { binary: this.columnOf(constraint, 0), activeAt, error: errorAt(constraint) };
    const first = this.draft.rowNames.length;
    this.addBox({ node, name, outputs: outputs.slice(1) }, box(inner));
    for (let i = first; i < this.draft.rowNames.length; i++) this.constructs.indicators.set(i, indicator);
  }

  private addSemiContinuous(constraint: Constraint, set: JsonNode, type: string): void {
    const j = this.columnOf(constraint, 0);
    const [lower, upper] = ['lower', 'upper'].map((key) => toBound(set.get(key).number()));
    const { lower: least = -Infinity, upper: most = Infinity } = this.constructs.semiContinuous.get(j) ?? {};
    if (lower === Infinity || upper === -Infinity)
      throw errorAt(constraint)(REFUSALS.infiniteLimit(quote(constraint.name)));
    this.constructs.semiContinuous.set(j, { lower: Math.max(lower, least), upper: Math.min(upper, most) });
    if (type === 'Semiinteger') this.draft.integer[j] = 1;
  }

  private addBox({ node, name, outputs }: Constraint, limits: (k: number) => Range): void {
    // As in JuMP, only a lone variable has bounds; VectorOfVariables in a cone is a constraint like any other.
    const isBound = node.get('function').get('type').keyword(['Variable']) === 'Variable';
    for (const [k, output] of outputs.entries()) {
      const [lower, upper] = limits(k).map(toBound);
      if (lower === Infinity || upper === -Infinity)
        throw node.error('invalid-model', REFUSALS.infiniteLimit(quote(name)));
      if (isBound) this.tighten(output.columns[0], lower, upper);
      else
        this.draft.addRow(
          this.partName(name, k, outputs.length),
          output.toTerms(this.draft.graph),
          lower - output.constant,
          upper - output.constant,
        );
    }
  }

  private addSet(constraint: Constraint, set: JsonNode, type: string): void {
    const weights = set.get('weights').items();
    const members = new Map<number, number>();
    for (const k of constraint.outputs.keys()) {
      const j = this.columnOf(constraint, k);
      if (members.has(j))
        throw constraint.node.error('invalid-model', REFUSALS.repeatedMember(this.draft.columnNames[j]));
      members.set(j, type === 'SOS2' ? weights[k].number() : k);
    }
    if (type === 'SOS1') this.draft.addSet(constraint.name, members.keys());
    else this.constructs.sos2.push({ name: constraint.name, members, error: errorAt(constraint) });
  }

  private addPairs(constraint: Constraint): void {
    const { draft } = this;
    const { node, name, outputs } = constraint;
    const count = outputs.length / 2;
    if (!Number.isInteger(count))
      throw node.error('invalid-model', `${quote(name)} needs an even number of outputs`);
    for (let k = 0; k < count; k++) {
      const j = this.columnOf(constraint, count + k);
      const box = { lower: draft.lower[j], upper: draft.upper[j] };
      draft.addPair(
        this.partName(name, k, count),
        j,
        outputs[k].toTerms(draft.graph),
        outputs[k].constant,
        box,
      );
    }
  }

  private columnOf({ node, name, outputs }: Constraint, k: number): number {
    const { columns, values, constant, degree } = outputs[k];
    if (degree === 1 && columns.length === 1 && values[0] === 1 && constant === 0) return columns[0];
    throw node.error('unsupported', `output ${k + 1} of ${quote(name)} must be a single variable`);
  }

  private tighten(j: number, lower: number, upper: number): void {
    this.draft.lower[j] = Math.max(this.draft.lower[j], lower);
    this.draft.upper[j] = Math.min(this.draft.upper[j], upper);
  }

  private partName(name: string, k: number, count: number): string {
    return count === 1 ? name : this.names.claim(`${name}[${k + 1}]`);
  }
}

function errorAt({ node }: Constraint): (reason: string) => InputError {
  return (reason) => node.error('invalid-model', reason);
}

function dimensionOf(set: JsonNode, type: string): number {
  if (type === 'Indicator')
    return 1 + dimensionOf(set.get('set'), set.get('set').get('type').keyword(SET_TYPES));
  if (type === 'SOS1' || type === 'SOS2') return set.get('weights').items().length;
  if (type === 'HyperRectangle') return set.get('lower').items().length;
  return set.has('dimension') ? set.get('dimension').number() : 1;
}
