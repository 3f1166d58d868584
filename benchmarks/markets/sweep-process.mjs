// A sweep of one model in a fresh process, timed as `frontier` times itself, and then the frontier in the same,
// now warm, process.
// Usage: node sweep-process.mjs FILE SPEC

import { valuesOfL } from '../../dist/src/commands/l-values.js';
import { readProblem } from '../../dist/src/formats/read.js';
import { frontier } from '../../dist/src/methods/frontier/frontier.js';
import { sweepPoints } from '../../dist/src/methods/sweep.js';
import { resolveSettings } from '../../dist/src/model/settings.js';
import { loadRuntime } from '../../dist/src/solver/runtime.js';
import { withSolver } from '../../dist/src/solver/solver.js';
import { warmSeconds } from './repeats.mjs';

const [file, spec] = process.argv.slice(2);
const [problem, Ls, settings] = [readProblem(file), valuesOfL(spec), resolveSettings()];
const runtime = await loadRuntime();

const start = performance.now();
const points = withSolver(runtime, settings, (solver) => sweepPoints(problem, solver, Ls));
const seconds = (performance.now() - start) / 1000;

function timeFrontier() {
  const begun = performance.now();
  withSolver(runtime, settings, (solver) => frontier(problem, solver));
  return (performance.now() - begun) / 1000;
}

const sign = problem.sense === 'max' ? -1 : 1;
const optima = points.map(({ L, f, fPen }) => ({ L, value: f === null ? null : f + sign * L * fPen }));
console.log(JSON.stringify({ seconds, warmSeconds: warmSeconds(timeFrontier(), timeFrontier), optima }));
