// From the command line to a list of runs.

import { Command, InvalidArgumentError, Option } from 'commander';
import { generatedInstances, type Instance, publicInstances } from './instances.ts';
import { OURS, PEERS, type SolverName } from './run.ts';

export interface Flags {
  readonly data?: string;
  readonly sets?: string[];
  readonly instances?: RegExp;
  readonly shuffle?: number;
  readonly byInstance?: boolean;
  readonly status?: string;
  readonly solvers: SolverName[];
  readonly timeLimit?: number;
  readonly peerLimit?: PerPeer;
  readonly every?: PerPeer;
  readonly jobs: number;
  readonly workers: number;
  readonly bigM: number;
  readonly log?: string;
}

type PerPeer = Partial<Record<SolverName, number>>;

export interface Task {
  readonly instance: Instance;
  readonly solver: SolverName;
  readonly limit: number;
  readonly workers: number;
}

const SOLVERS = [...OURS, ...PEERS];
const LIMITS = { public: 60, generated: 3 } as const;

export const command = new Command('npm run bench --')
  .description('Times sos1 and adaptive against other solvers, on generated or public instances.')
  .option('--data <dir>', 'the public sets, with their optima.csv')
  .option('--sets <a,b>', 'only these sets', (text) => text.split(','))
  .option('--instances <pattern>', 'only the instances whose name matches', (text) => new RegExp(text))
  .option('--shuffle <seed>', 'shuffle and rename the columns, rows and pairs', whole)
  .option('--by-instance', 'add a table with a row for each instance')
  .addOption(
    new Option('--status <status>', 'only these rows of optima.csv').choices([
      'optimal',
      'best-known',
      'infeasible',
    ]),
  )
  .option(
    '--solvers <a,b>',
    'who runs',
    (text) => text.split(',').map((name) => oneOf(SOLVERS, name)),
    SOLVERS.filter((name) => name !== 'sos1-cold'),
  )
  .option(
    '--time-limit <seconds>',
    `per run (default: ${LIMITS.public} with --data, otherwise ${LIMITS.generated})`,
    positive,
  )
  .option(
    '--peer-limit <seconds>',
    'a shorter limit for all peers, or as in cbc=5,highs-big-m=5',
    perPeer(positive),
  )
  .option('--every <n>', 'peers run every nth instance of a set; for all, or as in cbc=6', perPeer(whole))
  .option('--jobs <n>', 'runs at a time', whole, 1)
  .option('--workers <n>', 'threads for each run of sos1', whole, 1)
  .option('--big-m <M>', 'for highs-native, and for highs-big-m where no M can be derived', positive, 10_000)
  .option('--log <file>', 'append each run as a line of JSON, and reuse the runs that are there');

export function instancesOf({ data, sets, status, instances }: Flags): Instance[] {
  const all = data === undefined ? generatedInstances() : publicInstances(data);
  const known = [...new Set(all.map((instance) => instance.set))];
  return (sets ?? known).flatMap((name) => {
    const set = oneOf(known, name);
    return all.filter(
      (one) =>
        one.set === set &&
        (status ?? one.reference.status) === one.reference.status &&
        (instances?.test(one.name) ?? true),
    );
  });
}

/** Instance by instance, so that an interrupted run has whole comparisons. */
export function tasksOf(instances: readonly Instance[], flags: Flags): Task[] {
  const timeLimit = flags.timeLimit ?? LIMITS[flags.data === undefined ? 'generated' : 'public'];
  return instances.flatMap((instance) => {
    const rank = instances.filter(({ set }) => set === instance.set).indexOf(instance);
    return flags.solvers
      .filter((solver) => rank % (flags.every?.[solver] ?? 1) === 0)
      .map((solver) => ({
        instance,
        solver,
        limit: Math.min(timeLimit, flags.peerLimit?.[solver] ?? Infinity),
        workers: solver.startsWith('sos1') ? flags.workers : 1,
      }));
  });
}

function oneOf<T extends string>(names: readonly T[], text: string): T {
  const name = names.find((known) => known === text);
  if (name === undefined) throw new InvalidArgumentError(`"${text}" is none of ${names.join(', ')}.`);
  return name;
}

function positive(text: string): number {
  if (!(Number(text) > 0 && Number(text) < Infinity))
    throw new InvalidArgumentError('Expected a number above 0.');
  return Number(text);
}

function whole(text: string): number {
  if (!Number.isInteger(positive(text))) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

function perPeer(parse: (text: string) => number): (text: string) => PerPeer {
  return (text) =>
    Object.fromEntries(
      text.split(',').flatMap((item) => {
        const [name, value] = item.split('=');
        return value === undefined
          ? PEERS.map((peer) => [peer, parse(item)])
          : [[oneOf(PEERS, name), parse(value)]];
      }),
    );
}
