import { Command, InvalidArgumentError } from 'commander';
import type { CompareOptions } from '../../commands/compare.ts';
import type { MethodSpec } from '../../commands/variants.ts';
import { METHOD_NAMES, type MethodName } from '../../model/method-names.ts';
import { type BatchFlags, runShown, withBatchFlags } from '../batch.ts';
import { choice, example, repeated, withMethodFlags } from '../options.ts';
import { print, printJsonRows } from '../output.ts';

type Flags = BatchFlags &
  Pick<CompareOptions, 'methods' | 'L' | 'bigM' | 'solutions'> & { readonly method?: MethodSpec[] };

export function compareCommand(): Command {
  const command = new Command('compare')
    .description('run several methods on many instances')
    .option(
      '--methods <names>',
      `with commas between, of ${METHOD_NAMES.join(', ')} (default: penalty,sos1)`,
      methodList,
    )
    .option(
      '--method <spec>',
      'a method with settings of its own, NAME[:KEY=VALUES]..., for the keys L, M, engine and solver; may be repeated',
      repeated,
    );
  withBatchFlags(withMethodFlags(command))
    .option('--solutions', "keep each run's point in the run folder")
    .action(run);
  return example(
    command,
    'compare models/ --methods penalty,frontier,sos1 --time-limit 60 --out run',
    'compare models/ --method penalty:L=1,10,100 --method big-m:M=1e3,1e5 --method sos1:solver=scip',
    'compare gen:lpcc-yu:pairs=10,20:seeds=1..100',
  );
}

function methodList(text: string, earlier: MethodName[] = []): MethodName[] {
  if (text.includes(':')) throw new InvalidArgumentError('For a method with settings, use --method SPEC.');
  return [...earlier, ...text.split(',').map(choice('method', METHOD_NAMES))];
}

async function run(inputs: string[], flags: Flags, command: Command): Promise<void> {
  const methods = flags.method ? [...(flags.methods ?? []), ...flags.method] : flags.methods;
  const { L, bigM, solutions, out } = flags;
  if (solutions && out === undefined)
    command.error('error: --solutions needs --out, the run folder that keeps them');
  const { compare } = await import('../../commands/compare.ts');
  const own = { methods, L, bigM, solutions, frontiers: out !== undefined };
  const result = await runShown(flags, 'runs', (options) => compare(inputs, { ...options, ...own }));
  if (flags.json) await printJsonRows('runs', result.rows('runs'));
  else print((await import('../../report/terminal/batch.ts')).compareText(result));
}
