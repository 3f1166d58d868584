// `mpec-sweep STUB -AMPL`: the protocol by which AMPL, Pyomo and JuMP call a solver. It reads STUB.nl and
// writes STUB.sol.

import { existsSync, writeFileSync } from 'node:fs';
import { type Solution, solve } from '../../commands/solve.ts';
import { type NlHeader, openNl } from '../../formats/nl/header.ts';
import { readNames } from '../../formats/nl/names.ts';
import { readNl } from '../../formats/nl/read.ts';
import { writeSolution } from '../../formats/nl/solution.ts';
import { readSource } from '../../formats/read.ts';
import { Source } from '../../formats/text/source.ts';
import { InputError } from '../../model/errors.ts';
import type { Multipliers } from '../../outcome/multipliers.ts';
import type { Status } from '../../outcome/outcome.ts';
import { messageOf } from '../../results/failure.ts';
import { interruption } from '../interruption.ts';
import { print, warn } from '../output.ts';
import { describeKeywords, parseKeywords } from './options.ts';

/**
 * AMPL's `solve_result_num`. Pyomo reports all of 0 to 199 as optimal, so a point without a proof
 * goes among the limits, from 400 on.
 */
const RESULT_CODES: Readonly<Record<Status, number>> = {
  optimal: 0,
  infeasible: 200,
  unbounded: 300,
  feasible: 400,
  'time-limit': 402,
  error: 500,
  'not-complementary': 501,
  'no-solution': 502,
};
const TIME_LIMIT_WITHOUT_POINT = 472;

/** AMPL forms the name from the solver's. A shell cannot set that one, so an underscore does too. */
const OPTION_VARIABLES = ['mpec_sweep_options', 'mpec-sweep_options'];

/** Returns the exit code, which is 0 whenever a .sol file was written: the verdict travels in the file. */
export async function runAmpl(args: readonly string[], environment = process.env): Promise<number> {
  if (args.includes('-=')) {
    process.stdout.write(describeKeywords());
    return 0;
  }
  const [stub, ...keywords] = args.filter((argument) => !/^-(AMPL.*|s|e|-)$/.test(argument));
  if (stub === undefined)
    throw new InputError('usage', '-AMPL needs a model: mpec-sweep STUB -AMPL [name=value ...]');
  const given = [...OPTION_VARIABLES.map((name) => environment[name] ?? ''), ...keywords];
  const { objective, ...options } = parseKeywords(given.join(' '));
  const source = Source.open(existsSync(`${stub}.nl`) || !/\.nl$/i.test(stub) ? `${stub}.nl` : stub);
  const { header } = openNl(source);
  const chosen = objective ?? Math.min(header.objectives, 1);
  if (!Number.isInteger(chosen) || chosen < 0 || chosen > header.objectives) {
    throw source.error('usage', `objno is ${chosen}, but the model has ${header.objectives} objectives`);
  }
  const problem = readSource(source, { onWarning: warn }, () => readNl(source, chosen));
  const solution = await solve(problem, { ...options, signal: interruption(), onWarning: warn });

  const values =
    solution.objective === null
      ? null
      : problem.columnNames.slice(0, header.variables).map((name) => solution.values[name]);
  const duals = solution.multipliers && dualsOf(source, header, solution.multipliers);
  const isEmptyHanded = solution.status === 'time-limit' && !solution.complementary;
  const code = isEmptyHanded ? TIME_LIMIT_WITHOUT_POINT : RESULT_CODES[solution.status];
  const message = describe(solution);
  const target = `${source.path.slice(0, -'.nl'.length)}.sol`;
  try {
    writeFileSync(target, writeSolution(header, { message, code, values, duals }, chosen));
  } catch (error) {
    throw new InputError('io', `the file cannot be written: ${messageOf(error)}`, { file: target });
  }
  print(message);
  return 0;
}

/** A constraint that complements a variable gets the multiplier of its body, g. */
function dualsOf(source: Source, header: NlHeader, { rows, pairs }: Multipliers): number[] {
  const names = readNames(source, '.row', header.constraints + header.logicalConstraints, header.objectives);
  return names
    .slice(0, header.constraints)
    .map((name) => (Object.hasOwn(rows, name) ? rows[name] : (pairs[name]?.g ?? 0)));
}

function describe({ method, status, objective, bound, message, start }: Solution): string {
  const parts = [
    `mpec-sweep (${method}): ${status}`,
    objective === null ? null : `objective ${objective}`,
    bound === null || status === 'optimal' ? null : `bound ${bound}`,
    message,
    start?.message ? `the start is ${start.message}` : null,
  ];
  return parts.filter((part) => part !== null).join('; ');
}
