import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { Command, Option } from 'commander';
import type { Solution, SolveOptions } from '../../commands/solve.ts';
import { decodeText } from '../../formats/text/text.ts';
import { InputError } from '../../model/errors.ts';
import { METHOD_NAMES } from '../../model/method-names.ts';
import type { SideWeights } from '../../model/settings.ts';
import { messageOf } from '../../results/failure.ts';
import { choice, example, type RunFlags, withMethodFlags, withRunFlags } from '../options.ts';
import { note, print, printJson } from '../output.ts';
import { runSingleShown } from '../single-run.ts';

type Flags = RunFlags &
  Pick<SolveOptions, 'method' | 'L' | 'bigM'> & { readonly weights?: string; readonly start?: string };

export function solveCommand(): Command {
  const command = new Command('solve')
    .description('solve one model by one method')
    .argument('<model>', 'a model file')
    .option('--method <name>', METHOD_NAMES.join(', '), choice('method', METHOD_NAMES), 'sos1')
    .option(
      '--start <file>',
      'a point to start from, whole or partial: JSON, names and values, or a run folder',
    );
  const weights = new Option(
    '--weights <file>',
    'for the penalty methods: the JSON that adaptive printed, or - for stdin',
  );
  withRunFlags(withMethodFlags(command).addOption(weights.conflicts('L'))).action(run);
  return example(
    command,
    'solve model.lp',
    'solve model.lp --method penalty --L 10',
    'solve model.lp --start earlier.json',
    'solve model.lp --method adaptive --json | mpec-sweep solve model.lp --method penalty --weights -',
  );
}

async function run(model: string, flags: Flags): Promise<void> {
  const { method, bigM } = flags;
  const start = flags.start === '-' ? '/dev/stdin' : flags.start;
  const L = flags.weights === undefined ? flags.L : await readWeights(flags.weights);
  const { solve } = await import('../../commands/solve.ts');
  await runSingleShown(
    flags,
    (options) => solve(model, { ...options, method, L, bigM, start }),
    (solution) => show(solution, flags),
  );
}

async function show(solution: Solution, flags: Flags): Promise<void> {
  if (flags.json) printJson(solution);
  else print((await import('../../report/terminal/solve.ts')).solutionText(solution));
  if (solution.status !== 'error') return;
  process.exitCode = 1;
  if (flags.json) note(`error: ${solution.message}`);
}

/** From the JSON of `solve`, or from `{ "y": [...], "g": [...] }`. The numbers are checked with the other settings. */
async function readWeights(path: string): Promise<SideWeights> {
  const file = path === '-' ? 'stdin' : path;
  let document: { weights?: Partial<SideWeights> | null } & Partial<SideWeights>;
  try {
    document = JSON.parse(decodeText(path === '-' ? await buffer(process.stdin) : readFileSync(path)));
  } catch (error) {
    throw new InputError(error instanceof SyntaxError ? 'syntax' : 'io', messageOf(error), { file });
  }
  const { y, g } = document?.weights ?? document ?? {};
  if (y && g) return { y, g };
  throw new InputError(
    'usage',
    'it holds no weights; solve --method adaptive --json gives them when it finds a point',
    { file },
  );
}
