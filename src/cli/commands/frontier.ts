import { Command } from 'commander';
import type { Frontier } from '../../commands/frontier.ts';
import { example, type RunFlags, withRunFlags } from '../options.ts';
import { print, printJson } from '../output.ts';
import { runSingleShown } from '../single-run.ts';

type Flags = RunFlags & { readonly plot?: string; readonly solutions?: boolean };

export function frontierCommand(): Command {
  const command = new Command('frontier')
    .description('map every L from 0 to infinity, and say which give complementary solutions')
    .argument('<model>', 'a model file')
    .option('--plot <file.svg>', 'draw the frontier')
    .option('--solutions', 'give every solution in the JSON, even for a very large map');
  withRunFlags(command).action(run);
  return example(command, 'frontier model.lp', 'frontier model.lp --json --plot frontier.svg');
}

async function run(model: string, flags: Flags, command: Command): Promise<void> {
  if (flags.plot !== undefined && !/\.svg$/i.test(flags.plot))
    command.error('error: --plot writes SVG, so its file must end in .svg');
  const { frontier } = await import('../../commands/frontier.ts');
  await runSingleShown(
    flags,
    (options) => frontier(model, { ...options, solutions: flags.solutions }),
    (map) => show(map, flags),
  );
}

async function show(map: Frontier, flags: Flags): Promise<void> {
  if (flags.json) printJson(map);
  else print((await import('../../report/terminal/frontier.ts')).frontierText(map));
  if (flags.plot !== undefined) await plot(flags.plot, map);
}

async function plot(file: string, map: Frontier): Promise<void> {
  const { frontierSvg } = await import('../../report/figures/standalone.ts');
  const { writeText } = await import('../../report/export/output-file.ts');
  await writeText(file, [frontierSvg({ name: map.instance, map })]);
}
