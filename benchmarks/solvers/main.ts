// `npm run bench`: our methods against other solvers. `npm run bench -- --help` lists the flags.
// It ends with 1 if one of our own answers is wrong or an error.

import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { messageOf } from '../../src/results/failure.ts';
import { machine, tableHead, tableRow } from '../measure.ts';
import { instanceTable } from './instance-table.ts';
import { checkPoint, judge, judgeAll, TOLERANCE } from './judge.ts';
import { coldSos1, highsBigM, ours } from './methods.ts';
import { cbc } from './peers/cbc.ts';
import { cplex, nativeHighs, scip } from './peers/python.ts';
import { command, type Flags, instancesOf, type Task, tasksOf } from './plan.ts';
import { type Adapter, type Answer, type Contender, GAP, OURS, type Run, type SolverName } from './run.ts';
import { WARM_UP } from './server.ts';
import { shuffled } from './shuffle.ts';
import { RUN_TITLES, runCells, tables } from './tables.ts';

const flags = command.parse().opts<Flags>();
const contenders: Record<SolverName, Contender> = {
  sos1: ours('sos1', flags.workers),
  'sos1-cold': coldSos1(flags.workers),
  adaptive: ours('adaptive', 1),
  scip,
  cplex,
  'highs-native': nativeHighs(flags.bigM),
  cbc,
  'highs-big-m': highsBigM(flags.bigM),
};
const versions = new Map(flags.solvers.map((name) => [name, contenders[name].version()]));
const adapters: Adapter[] = [];
const runs: Run[] = [];

function plannedTasks(): Task[] {
  try {
    return tasksOf(instancesOf(flags), flags).filter(({ solver }) => versions.get(solver) !== null);
  } catch (error) {
    return command.error(`error: ${messageOf(error)}`);
  }
}

function conditions(): string {
  const solvers = [...versions].map(([name, version]) => {
    const { install, terms } = contenders[name];
    if (version === null) return `- ${name} is skipped. To install it: \`${install}\``;
    const every = flags.every?.[name] ?? 1;
    return `- ${name} ${version}: ${terms}.${every > 1 ? ` It runs one in ${every} of each set's instances.` : ''}`;
  });
  return [
    `${machine().replace('from source under tsx', 'as built')} Runs at a time: ${flags.jobs}.${flags.shuffle ? ` Models are shuffled and renamed, with seed ${flags.shuffle}.` : ''}\n`,
    ...solvers,
    `\nTimes leave out starting, reading and building the model. Except for CBC and sos1-cold, one process serves many instances,`,
    `after a warm-up on ${WARM_UP.join(', ')}. The gap is ${GAP.toExponential()}.`,
    `Points are checked on the original model, and values against optima.csv or else each other, at ${TOLERANCE.toExponential()}.`,
    'Means are geometric, with what is unsolved or wrong at the limit. A ratio covers the instances that both ran,',
    'at the shorter limit, without those on which the peer was wrong or failed.\n',
  ].join('\n');
}

/** Takes from the log what it has, except errors, with proofs under any limit, and returns the other tasks. */
function withoutLogged(tasks: readonly Task[], log: string | undefined): Task[] {
  const lines = log !== undefined && existsSync(log) ? readFileSync(log, 'utf8').split('\n') : [];
  const logged = lines.filter(Boolean).map((line): Run => JSON.parse(line));
  const left: Task[] = [];
  for (const task of tasks) {
    const { instance, solver, limit, workers } = task;
    const found = logged.findLast(
      (run) =>
        run.status !== 'error' &&
        run.set === instance.set &&
        run.instance === instance.name &&
        run.solver === solver &&
        run.shuffle === flags.shuffle &&
        (run.limit === limit || (run.status === 'optimal' && run.seconds <= limit)) &&
        run.workers === workers,
    );
    if (found) runs.push({ ...found, limit });
    else left.push(task);
  }
  if (runs.length > 0) console.log(`${runs.length} of ${tasks.length} runs come from ${log}.\n`);
  return left;
}

async function perform({ instance, solver, limit, workers }: Task, adapter: Adapter): Promise<Run> {
  const { shuffle } = flags;
  const model = instance.load();
  const problem = shuffle && !model.nonlinear ? shuffled(model, shuffle) : model;
  // Nonlinear models have a benchmark of their own.
  const answer: Answer = model.nonlinear
    ? { status: 'unsupported', seconds: 0 }
    : await adapter.solve(problem, limit);
  const { status, seconds, x = null, bound = null, note = null } = answer;
  const { set, name, reference } = instance;
  const task = { set, instance: name, sense: problem.sense, reference, solver, limit, workers, shuffle };
  return { ...task, status, seconds, ...checkPoint(problem, x), bound, note };
}

/** Takes one task after another from a queue that it shares with the other lanes. */
async function lane(queue: IterableIterator<Task>): Promise<void> {
  const own: Partial<Record<SolverName, Adapter>> = {};
  for (const task of queue) {
    const adapter = own[task.solver] ?? contenders[task.solver].open();
    if (!own[task.solver]) adapters.push(adapter);
    own[task.solver] = adapter;
    const run = await perform(task, adapter);
    runs.push(run);
    if (flags.log !== undefined) appendFileSync(flags.log, `${JSON.stringify(run)}\n`);
    console.log(tableRow(runCells(judge(run))));
  }
}

function finish(isInterrupted: boolean): never {
  const judged = judgeAll(runs);
  if (isInterrupted) console.log(`\nInterrupted after ${runs.length} of ${tasks.length} runs.`);
  console.log(`\n${tables(judged)}`);
  if (flags.byInstance) console.log(`\n## By instance\n\n${instanceTable(judged)}`);
  const isFaulty = judged.some(
    ({ solver, verdict }) =>
      OURS.some((name) => name === solver) && (verdict === 'wrong' || verdict === 'error'),
  );
  process.exit(isInterrupted ? 130 : Number(isFaulty));
}

const tasks = plannedTasks();
process.on('exit', () => {
  for (const adapter of adapters) adapter.close();
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => finish(true));
console.log(conditions());
const queue = withoutLogged(tasks, flags.log).values();
console.log(tableHead(RUN_TITLES));
await Promise.all(Array.from({ length: flags.jobs }, () => lane(queue)));
finish(false);
