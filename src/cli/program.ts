// Exit codes: 0 when the work was done, whatever the verdicts; 2 for bad input or usage; 1 for a failure.

import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '../model/errors.ts';
import { messageOf, RunFailure } from '../results/failure.ts';
import { COMMANDS } from './command-list.ts';
import { Interrupted } from './interruption.ts';
import { example } from './options.ts';
import { note } from './output.ts';

/** Runs one command line. It reports errors on stderr, and sets the exit code of the process. */
export async function runCommandLine(args: readonly string[]): Promise<void> {
  try {
    // The AMPL solver protocol has a syntax of its own.
    if (isAmplCall(args)) process.exitCode = await (await import('./ampl/ampl.ts')).runAmpl(args);
    else await program().parseAsync(args, { from: 'user' });
  } catch (error) {
    process.exitCode = exitCodeOf(error);
  }
}

/** `STUB -AMPL`, which AMPL may follow with letters; or the forms for people, `-s STUB`, `STUB wantsol=1` and `-=`. */
function isAmplCall(args: readonly string[]): boolean {
  if (args.some((argument) => argument.startsWith('-AMPL')) || ['-=', '-s', '-e'].includes(args[0]))
    return true;
  const asksForSolution = args.some((argument) => /^(-s$|wantsol=)/.test(argument));
  return asksForSolution && !program().commands.some((command) => command.name() === args[0]);
}

function program(): Command {
  const { version } = createRequire(import.meta.url)('mpec-sweep/package.json');
  const root = new Command('mpec-sweep')
    .description('Exact L-penalty frontiers, SOS1 branch and cut, and batch comparisons for MPECs')
    .version(version, '-v, --version')
    .configureOutput({ outputError: (text) => note(text.trimEnd()) })
    .exitOverride();
  for (const command of COMMANDS) root.addCommand(command().copyInheritedSettings(root));
  return example(
    root,
    'frontier model.lp',
    'compare models/ --methods penalty,sos1 --out run',
    'help compare',
  );
}

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const isExpected =
    error instanceof InputError || error instanceof RunFailure || error instanceof Interrupted;
  note(`error: ${(!isExpected && error instanceof Error && error.stack) || messageOf(error)}`);
  if (error instanceof Interrupted) return error.exitCode;
  return error instanceof InputError ? 2 : 1;
}
