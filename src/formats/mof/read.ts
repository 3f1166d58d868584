// MathOptFormat, version 1 (Legat, Dowson, Dias Garcia and Lubin 2021): a list of function-in-set constraints.

import { Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { UniqueNames } from '../../model/unique-names.ts';
import type { Format } from '../format.ts';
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

const SET_TYPES = [...BOXES.keys(), 'Complements', 'SOS1', 'Integer', 'ZeroOne'];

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
      if (variable.has('primal_start'))
        draft.setStart(columns.size - 1, variable.get('primal_start').number());
    }
    this.readObjective(document.get('objective'));
    const constraints = document.get('constraints').items();
    const given = constraints.map((node) => this.givenName(node));
    for (const [i, node] of constraints.entries())
      this.readConstraint(node, given[i] || this.names.claim(`row${i + 1}`));
    // A pair takes its box from the variable's bounds, which may come after it.
    for (const constraint of this.complements) this.addPairs(constraint);
    return draft.finish();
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
      throw node.error('unsupported', this.refusal(type, constraint));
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
    else if (type === 'SOS1') this.addSet(constraint);
    else {
      const j = this.columnOf(constraint, 0);
      this.draft.integer[j] = 1;
      if (type === 'ZeroOne') this.tighten(j, 0, 1);
    }
  }

  private refusal(type: string, { name, outputs }: Constraint): string {
    if (type === 'SOS2') return REFUSALS.sos2(name);
    if (type === 'Indicator') return REFUSALS.indicator(name);
    if (type.startsWith('Semi'))
      return REFUSALS.semiContinuous(this.draft.columnNames[outputs[0]?.columns[0]] ?? name);
    return `row ${quote(name)} uses the set ${quote(type)}, which is not supported`;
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

  private addSet(constraint: Constraint): void {
    const members = new Set<number>();
    for (const k of constraint.outputs.keys()) {
      const j = this.columnOf(constraint, k);
      if (members.has(j))
        throw constraint.node.error('invalid-model', REFUSALS.repeatedMember(this.draft.columnNames[j]));
      members.add(j);
    }
    this.draft.addSet(constraint.name, members);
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

function dimensionOf(set: JsonNode, type: string): number {
  if (type === 'SOS1') return set.get('weights').items().length;
  if (type === 'HyperRectangle') return set.get('lower').items().length;
  return set.has('dimension') ? set.get('dimension').number() : 1;
}
