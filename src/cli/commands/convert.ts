import { Command } from 'commander';
import type { ConvertOptions } from '../../commands/convert.ts';
import { InputError } from '../../model/errors.ts';
import {
  example,
  jsonOption,
  linkDualsOption,
  type OutputFlags,
  quietOption,
  warner,
  withMethodFlags,
} from '../options.ts';
import { printJson } from '../output.ts';

type Flags = OutputFlags & Pick<ConvertOptions, 'out' | 'format' | 'method' | 'L' | 'bigM' | 'linkDuals'>;

export function convertCommand(): Command {
  const command = new Command('convert')
    .description('write a model, or one of its formulations, for another solver')
    .argument('<model>', 'a model file')
    .argument('[output]', 'a .lp, .mps, .nl or .mof.json file, which may end in .gz (default: stdout)')
    .option('--out <file>', 'the same as the output argument')
    .option('--format <name>', "lp, mps, nl or mof (default: the output's extension, or lp)")
    .option(
      '--method <name>',
      'sos1, sos1-schur, penalty, penalty-schur, big-m or relaxation (default: the MPEC itself, which in LP and MPS is sos1)',
    );
  withMethodFlags(command)
    .addOption(linkDualsOption())
    .addOption(jsonOption())
    .addOption(quietOption())
    .action(run);
  return example(
    command,
    'convert model.nl model.lp',
    'convert model.lp penalty.mps --method penalty --L 10',
  );
}

async function run(model: string, output: string | undefined, flags: Flags): Promise<void> {
  if (output !== undefined && flags.out !== undefined) {
    throw new InputError('usage', 'give the output once: as the second argument, or with --out');
  }
  const target = output ?? flags.out;
  const out = target === '-' ? undefined : target;
  const { method, L, bigM } = flags;
  const { convert } = await import('../../commands/convert.ts');
  const { format, renamed, text } = await convert(model, {
    out,
    format: flags.format,
    method,
    L,
    bigM,
    linkDuals: flags.linkDuals,
    onWarning: warner(flags),
  });
  if (flags.json) printJson({ out: out ?? null, format, renamed, text: out === undefined ? text : null });
  else if (out === undefined) process.stdout.write(text);
}
