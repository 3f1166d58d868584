// The efforts that a search makes as its tree grows: better points, fixed pairs and cuts.

import type { PairedProgram } from '../../model/program.ts';
import { type Engine, trySolve } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { PointFinder, START_COUNT } from '../points/point-finder.ts';
import { continueSearch, type SearchBudget } from './continue-search.ts';
import { withBoundCuts } from './cuts/bound-cuts.ts';
import { withGapCuts } from './cuts/gap-cuts.ts';
import { withHullCuts } from './cuts/hull-cuts.ts';
import { Disjunctions } from './disjunctions.ts';
import { presolve } from './presolve.ts';
import { probedUpperBounds } from './probing.ts';
import { isFinished, offerPoint, type SearchOptions, type SearchState } from './search-state.ts';

/** Once the tree has so many nodes, by the kind of its objective, `adaptive` makes a further effort. */
const STAGES = [
  { linear: 20, quadratic: 20, descents: 1, flipShare: 0 },
  { linear: 500, quadratic: 60, descents: 3, flipShare: 0.25 },
  { linear: 3000, quadratic: 200, descents: START_COUNT, flipShare: 0.5 },
] as const;
/** On the dense engine, with fewer pairs, the first cuts cost about as much as so many nodes, and wait for them. */
const SMALL = { pairs: 250, nodes: 200 } as const;
/** Cuts are worth their rows, and a new tree, if they close this share of the root's gap. */
const CUTS_PAY = { gap: 0.45, bound: 0.3 } as const;
/** Probing may cost about as much as the tree has so far. */
const PROBES_PER_NODE = 1;
/** A share of the pairs. */
const MANY_FIXED = 0.1;

export class Stages {
  private readonly state: SearchState;
  private readonly solver: Solver;
  private readonly disjunctions: Disjunctions;
  private readonly report: SearchOptions['report'];
  private engine: Engine;
  private finder: PointFinder | null = null;

  constructor(state: SearchState, solver: Solver, report: SearchOptions['report']) {
    this.report = report;
    this.state = state;
    this.solver = solver;
    this.disjunctions = new Disjunctions(state.program, solver.settings.tolerances.zero);
    this.engine = solver.open(state.program);
  }

  /** Tells whether the search should go on. */
  run(nodeLimit: number): boolean {
    const { state, solver } = this;
    if (state.program.left.length === 0) return true;
    const isOpenAfter = (nodes: number): boolean => {
      this.search({ nodes: Math.min(nodes, nodeLimit) - state.nodes });
      return !(isFinished(state) || state.nodes >= nodeLimit || solver.deadline.expired);
    };
    const { program } = state;
    const waits =
      !program.hessian && program.left.length < SMALL.pairs && solver.engineFor(program) === 'dense';
    for (const stage of STAGES) {
      if (!isOpenAfter(state.program.hessian ? stage.quadratic : stage.linear)) return false;
      if (stage === STAGES[0] && waits) {
        this.findPoints(stage);
        if (!isOpenAfter(SMALL.nodes)) return false;
      }
      if (stage === STAGES[0]) this.addHullCuts();
      this.findPoints(stage);
      if (stage !== STAGES[1]) this.addGapCuts(stage === STAGES[2]);
      this.probe();
      if (stage === STAGES.at(-1)) this.addBoundCuts();
    }
    return true;
  }

  search(budget: SearchBudget): void {
    continueSearch(
      this.state,
      this.engine,
      this.solver,
      { ...budget, report: this.report },
      this.disjunctions,
    );
  }

  dispose(): void {
    this.engine.dispose();
  }

  private findPoints({ descents, flipShare }: (typeof STAGES)[number]): void {
    const { state } = this;
    this.finder ??= new PointFinder(state.program, this.engine, this.solver);
    this.finder.improve(descents, flipShare, state.incumbent);
    if (this.finder.best) offerPoint(state, this.finder.best.x, this.finder.best.objective);
  }

  private addHullCuts(): void {
    const { state, engine } = this;
    if (trySolve(engine) !== 'optimal') return;
    const root = engine.objective();
    const { program, bound } = withHullCuts(state.program, engine.values().slice(), this.solver);
    // These rows are short, so they need only keep up with what the tree has gained.
    const least = state.gap * Math.max(1, Math.abs(root));
    if (bound - root > Math.max(least, (this.leastBound() - root) / 2)) this.restart(program);
  }

  private addGapCuts(isThorough: boolean): void {
    const { state, solver, engine } = this;
    const { program, cutoff } = state;
    if (program.hessian || cutoff === Infinity || trySolve(engine) !== 'optimal') return;
    const cut = withGapCuts(program, engine.values().slice(), cutoff, solver, isThorough);
    if (!(cut.closed >= CUTS_PAY.gap)) return;
    state.closedBound = Math.min(state.closedBound, cutoff);
    this.restart(cut.program);
  }

  private probe(): void {
    const { state, solver } = this;
    const { program, cutoff } = state;
    if (program.hessian || !solver.usesKernel(program)) return;
    const upper = probedUpperBounds(program, this.engine, cutoff, PROBES_PER_NODE * state.nodes);
    const fixed = upper.reduce((count, bound, j) => count + Number(bound < program.upper[j]), 0);
    if (fixed === 0) return;
    state.closedBound = Math.min(state.closedBound, cutoff);
    state.program = { ...program, upper };
    // A new engine starts without a basis, which a long search makes up for by its smaller program.
    if (state.nodes >= fixed && fixed >= MANY_FIXED * program.left.length)
      this.replaceProgram(presolve(state.program));
  }

  private addBoundCuts(): void {
    const { state, solver } = this;
    const { program, cutoff } = state;
    if (program.hessian || cutoff === Infinity || !solver.usesKernel(program)) return;
    const cut = withBoundCuts(program, cutoff, solver);
    if (cut.closed < CUTS_PAY.bound) return;
    state.closedBound = Math.min(state.closedBound, cutoff);
    this.restart(cut.program);
  }

  private leastBound(): number {
    return this.state.open.reduce((least, node) => Math.min(least, node.bound), this.state.cutoff);
  }

  private restart(program: PairedProgram): void {
    this.state.open = [{ bound: this.leastBound(), path: [] }];
    this.replaceProgram(program);
  }

  private replaceProgram(program: PairedProgram): void {
    this.state.program = program;
    this.engine.dispose();
    this.engine = this.solver.open(program);
    this.finder = null;
  }
}
