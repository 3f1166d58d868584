import { existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { checkOptions, settingsOf, warnerOf, warnOfUnused } from '../coordinator/options.ts';
import { FORMULATIONS, type Formulation, formulate } from '../external/formulate.ts';
import { findAuxFile } from '../formats/bilevel/read.ts';
import { stemOf } from '../formats/companions.ts';
import type { ReadOptions } from '../formats/format.ts';
import type { Written } from '../formats/output-names.ts';
import { companionFiles } from '../formats/read.ts';
import {
  holdsPairs,
  OUTPUT_FORMATS,
  type OutputFormat,
  outputFormatOf,
  writeProblem,
} from '../formats/write.ts';
import { readModel } from '../inputs/inputs.ts';
import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import type { Settings, SettingsInput } from '../model/settings.ts';
import { unknownName } from '../model/suggest.ts';
import { validateProblem } from '../model/validate.ts';
import { messageOf } from '../results/failure.ts';
import { loadRuntime } from '../solver/runtime.ts';
import { withSolver } from '../solver/solver.ts';

export { FORMULATIONS, type Formulation };

export interface ConvertOptions
  extends Pick<SettingsInput, 'L' | 'bigM' | 'engine' | 'timeLimit'>,
    Pick<ReadOptions, 'linkDuals'> {
  /** The file to write, gzipped if its name ends in `.gz`. Without it, the text is only returned. */
  readonly out?: string;
  /** By default what the extension of `out` says, or `lp`. */
  readonly format?: OutputFormat;
  /** By default the MPEC itself: as it is in MathOptFormat and .nl, and as `sos1` in LP and MPS. */
  readonly method?: Formulation;
  /** Hears of names that had to change, and of options without effect. By default `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

export interface Conversion extends Pick<Written, 'text' | 'renamed'> {
  readonly format: OutputFormat;
}

/** Writes a model, or one of its formulations, in a format that other solvers read. */
export async function convert(model: string | Problem, options: ConvertOptions = {}): Promise<Conversion> {
  const { format: askedFormat, ...shared } = options;
  checkOptions(shared, ['out', 'method', 'L', 'bigM', 'engine', 'timeLimit', 'linkDuals', 'onWarning']);
  const { out } = options;
  const format = chooseFormat(askedFormat, out);
  const method = options.method ?? (holdsPairs(format) ? undefined : 'sos1');
  if (method !== undefined && !FORMULATIONS.includes(method)) {
    throw new InputError('usage', unknownName('formulation', method, FORMULATIONS));
  }
  const [settings, warn] = [settingsOf(options), warnerOf(options)];
  warnOfUnused([method ?? 'sos1'], settings, warn);
  const problem = typeof model === 'string' ? readModel(model, options) : validateProblem(model);
  if (out !== undefined) checkTarget(out, format, model);
  const written = writeProblem(method ? await formulated(problem, method, settings, warn) : problem, format);
  if (written.renamed.length > 0) {
    const [{ from, to }] = written.renamed;
    warn(
      `${written.renamed.length} of the names cannot stand in this format, and were changed: "${from}" to "${to}", for one`,
    );
  }
  const { text, renamed, companions = {} } = written;
  if (out !== undefined) {
    save(out, text);
    for (const [extension, names] of Object.entries(companions)) save(stemOf(out) + extension, names);
  }
  return { format, text, renamed };
}

async function formulated(
  problem: Problem,
  method: Formulation,
  settings: Settings,
  warn: (message: string) => void,
): Promise<Problem> {
  const { model, L } = withSolver(await loadRuntime(), settings, (solver) =>
    formulate(problem, method, solver),
  );
  if (L !== null && settings.L === null)
    warn(`no L is given, so the penalty is written at the default, L = ${L}`);
  return model;
}

function chooseFormat(asked: OutputFormat | undefined, out: string | undefined): OutputFormat {
  const format = asked ?? (out === undefined ? 'lp' : outputFormatOf(out));
  if (format === undefined) {
    throw new InputError(
      'usage',
      'the name shows no format: end it in .lp, .mps, .nl or .mof.json, or give the format',
      { file: out },
    );
  }
  if (!OUTPUT_FORMATS.includes(format))
    throw new InputError('usage', unknownName('format', format, OUTPUT_FORMATS));
  return format;
}

function checkTarget(out: string, format: OutputFormat, model: string | Problem): void {
  if (typeof model === 'string' && existsSync(out) && realpathSync(out) === realpathSync(model)) {
    throw new InputError('usage', 'the output would overwrite the model; choose another name', { file: out });
  }
  const beside = ['.col', '.row'].map((extension) => resolve(stemOf(out) + extension));
  const shared =
    format === 'nl' &&
    typeof model === 'string' &&
    companionFiles(model).find((path) => beside.includes(resolve(path)));
  if (shared)
    throw new InputError('usage', `the output would overwrite ${shared}; choose another name`, { file: out });
  const [aux] = holdsPairs(format) ? [] : findAuxFile(out, format === 'lp' ? 'LP' : 'MPS');
  if (aux !== undefined) {
    throw new InputError('usage', `${aux} would turn this file into a bilevel model; choose another name`, {
      file: out,
    });
  }
}

function save(out: string, text: string): void {
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, /\.gz$/i.test(out) ? gzipSync(text) : text);
  } catch (error) {
    throw new InputError('io', `the file cannot be written: ${messageOf(error)}`, { file: out });
  }
}
