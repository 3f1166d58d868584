import { statfsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import type { OutputFormat } from '../../formats/write.ts';
import { InputError } from '../../model/errors.ts';
import { choice, example, jsonOption, type OutputFlags, quietOption } from '../options.ts';
import { print, printJson } from '../output.ts';

type Flags = OutputFlags & { readonly out?: string; readonly format?: OutputFormat; readonly seeds?: string };

const EXTENSIONS: Record<OutputFormat, string> = { lp: '.lp', mps: '.mps', mof: '.mof.json', nl: '.nl' };
const FORMATS = Object.keys(EXTENSIONS) as OutputFormat[];
const MOST_FILES = 1_000_000;
const ROOM_CHECK_FILES = 100;

export function generateCommand(): Command {
  const command = new Command('generate')
    .description('write seeded instances to files; without a spec, list the families')
    .argument('[spec...]', 'FAMILY[:NAME=VALUES]..., where VALUES is a list such as 10,20 or 1..100')
    .option('--seeds <values>', 'the same as :seeds=VALUES in every spec (default: 1)')
    .option('--out <path>', 'a folder, or for one instance a file (default: stdout, for one instance)')
    .option(
      '--format <name>',
      `${FORMATS.join(', ')} (default: by the extension of --out, or lp)`,
      choice('format', FORMATS),
    )
    .addOption(jsonOption())
    .addOption(quietOption())
    .action(run);
  return example(
    command,
    'generate lpcc-yu:pairs=10,20:seeds=1..50 --out models',
    'generate network:nodes=100 --out gas.mps',
  );
}

async function run(specs: string[], flags: Flags): Promise<void> {
  if (specs.length === 0) return listFamilies(flags);
  const [{ recipesOf }, { generateProblem }, { outputFormatOf }, { convert }] = await Promise.all([
    import('../../inputs/generate.ts'),
    import('../../generators/recipe.ts'),
    import('../../formats/write.ts'),
    import('../../commands/convert.ts'),
  ]);
  const { out, format, seeds } = flags;
  const grids = specs.map((spec) => recipesOf(seeds === undefined ? spec : `${spec}:seeds=${seeds}`));
  const count = grids.reduce((total, grid) => total + grid.size, 0);
  const isFolder = out !== undefined && outputFormatOf(out) === undefined;
  if (count > 1 && !isFolder)
    throw new InputError('usage', `${count} instances need a folder: give --out DIR`);

  if (count > MOST_FILES) {
    const reason = `${count} instances are more than the ${MOST_FILES} files that generate writes; compare and sweep take the spec itself, as gen:SPEC, and need no files`;
    throw new InputError('limit', reason);
  }

  const files: string[] = [];
  for (const grid of grids) {
    let left = grid.size;
    for (const recipe of grid) {
      const problem = generateProblem(recipe);
      const file = isFolder ? join(out, problem.name + EXTENSIONS[format ?? 'lp']) : out;
      // All that could be said of each file is that `price[1]` is spelled `price(1)` in it.
      const { text } = await convert(problem, { out: file, format, onWarning: () => {} });
      if (file === undefined) return flags.json ? printJson({ files, text }) : print(text.trimEnd());
      files.push(file);
      if (--left % ROOM_CHECK_FILES === 0 || left === grid.size - 1) checkRoom(file, left);
    }
  }
  if (flags.json) printJson({ files, text: null });
  else print(files.join('\n'));
}

/** Refuses to go on if `count` more files of this one's size would fill the disk. */
function checkRoom(file: string, count: number): void {
  if (count === 0) return;
  const { bsize, bavail } = statfsSync(dirname(file));
  const [needed, free] = [count * Math.ceil(statSync(file).size / bsize) * bsize, bavail * bsize];
  if (needed <= free) return;
  const gigabytes = (bytes: number): string => `${(bytes / 1e9).toPrecision(3)} GB`;
  const reason = `${count} more files need about ${gigabytes(needed)}, and ${gigabytes(free)} are free`;
  throw new InputError('limit', reason, { file: dirname(file) });
}

async function listFamilies({ json, out }: Flags): Promise<void> {
  if (out !== undefined) throw new InputError('usage', 'name a family to write, such as lpcc-yu:pairs=10');
  const { describeFamilies } = await import('../../generators/recipe.ts');
  const families = describeFamilies();
  if (json) return printJson({ families });
  for (const { family, summary, parameters } of families) {
    const settings = Object.entries(parameters).map(([name, value]) =>
      value === null ? name : `${name}=${value}`,
    );
    print(`${family.padEnd(11)}${summary}\n${' '.repeat(11)}${settings.join(', ')}`);
  }
}
