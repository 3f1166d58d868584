// The work of a batch with no coordinator: one thread, no rows kept. It prints the sum of the objectives.
// Usage: node bare-loop.mjs INPUT i/n --methods NAMES | --L SPEC

import { valuesOfL } from '../../dist/src/commands/l-values.js';
import { resolveInputs } from '../../dist/src/inputs/inputs.js';
import { loadProblem } from '../../dist/src/inputs/instance.js';
import { runMethod } from '../../dist/src/methods/registry.js';
import { sweepPoints } from '../../dist/src/methods/sweep.js';
import { resolveSettings } from '../../dist/src/model/settings.js';
import { loadRuntime } from '../../dist/src/solver/runtime.js';
import { withSolver } from '../../dist/src/solver/solver.js';

const [input, shard, flag, value] = process.argv.slice(2);
const [index, count] = shard.split('/').map(Number);
const Ls = flag === '--L' ? valuesOfL(value) : null;
const methods = Ls ? [] : value.split(',');
const runtime = await loadRuntime();
const settings = resolveSettings();

let total = 0;
for (const { position, source } of resolveInputs(input, console.error)) {
  if (position % count !== index - 1) continue;
  const problem = loadProblem(source, console.error);
  for (const method of methods)
    total += withSolver(runtime, settings, (solver) => runMethod(method, problem, solver)).objective ?? 0;
  if (Ls)
    for (const { f } of withSolver(runtime, settings, (solver) => sweepPoints(problem, solver, Ls)))
      total += f ?? 0;
}
console.log(total);
