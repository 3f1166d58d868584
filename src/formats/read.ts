import { basename, extname } from 'node:path';
import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import { validateProblem } from '../model/validate.ts';
import { aux } from './bilevel/format.ts';
import type { Format, ReadOptions } from './format.ts';
import { lp } from './lp/read.ts';
import { lpcc } from './lpcc.ts';
import { mof } from './mof/read.ts';
import { mps } from './mps/read.ts';
import { nl } from './nl/read.ts';
import { withProductPairs } from './product-rows/product-rows.ts';
import { peekText, Source } from './text/source.ts';

const FORMATS: readonly Format[] = [lp, mps, nl, mof, lpcc, aux];

/** Extensions that notes and other programs' data have too, so that only the content can tell. */
const SHARED_EXTENSIONS = ['', '.dat', '.txt', '.json'];

/** Reads a model file, plain or gzipped, in the format that its extension or else its content shows. */
export function readProblem(path: string, options: ReadOptions = {}): Problem {
  return readSource(Source.open(path), options);
}

/** As `readProblem`, from memory. `name` stands for the file's path: it gives the format and the instance name. */
export function parseProblem(
  content: string | Uint8Array,
  name = 'model',
  options: ReadOptions = {},
): Problem {
  return readSource(new Source(name, typeof content === 'string' ? Buffer.from(content) : content), options);
}

/** Whether a file found in a folder is an instance, as opposed to a README, a licence or a companion file. */
export function isModelFile(path: string): boolean {
  if (basename(path).startsWith('.')) return false;
  const extension = extensionOf(path);
  if (!SHARED_EXTENSIONS.includes(extension)) return isInstanceFormat(formatByExtension(path));
  if (/^(read.?me|licen[cs]e|copying|notice|changes|changelog)\b/i.test(basename(path))) return false;
  const head = peekText(path);
  // A damaged .dat file should become an error row, not vanish from the batch.
  if (extension === '.dat' && (head === null || /^\s*(\[|$)/.test(head))) return true;
  return head !== null && isInstanceFormat(formatByContent(head));
}

/** The file's name without its folder and its extensions. Other dots stay: `ex9.1.1.nl.gz` gives `ex9.1.1`. */
export function instanceName(path: string): string {
  const name = withoutGzip(basename(path));
  const extension = extensionOf(path);
  return /^\.\d*$/.test(extension) ? name : name.slice(0, name.length - extension.length) || name;
}

/** The existing files beside a model that are read with it: an .aux file, or .row and .col names. */
export function companionFiles(path: string): string[] {
  try {
    return formatOf(path, peekText(path) ?? '')?.companions?.(path) ?? [];
  } catch (error) {
    // Reading the model reports the same fault, in the place where it belongs.
    if (error instanceof InputError) return [];
    throw error;
  }
}

function isInstanceFormat(format: Format | undefined): boolean {
  return format !== undefined && !format.isCompanion;
}

/** `read` is the reader to use, if not the one that the file shows. */
export function readSource(source: Source, options: ReadOptions, read = chooseFormat(source).read): Problem {
  const { onWarning = (message): void => process.emitWarning(message) } = options;
  const problem = { ...read(source, options), name: instanceName(source.path) };
  validateProblem(problem, { file: source.path }, true);
  for (const message of source.warnings) onWarning(message);
  return withProductPairs(problem);
}

function chooseFormat(source: Source): Format {
  const { head, path } = source;
  if (head.trim() === '' && source.text.trim() === '') throw source.error('syntax', 'the file is empty', 1);
  const format = formatOf(path, head);
  if (format) return format;
  const titles = FORMATS.map(({ title }) => title).join(', ');
  throw source.error('syntax', `not a model in a known format (${titles})`, 1);
}

function formatOf(path: string, head: string): Format | undefined {
  const named = formatByExtension(path);
  return named?.recognises(head) ? named : (formatByContent(head) ?? named);
}

function formatByExtension(path: string): Format | undefined {
  const extension = extensionOf(path);
  return FORMATS.find(({ extensions }) => extensions.includes(extension));
}

function formatByContent(head: string): Format | undefined {
  return FORMATS.find((format) => format.recognises(head));
}

function extensionOf(path: string): string {
  const name = withoutGzip(basename(path)).toLowerCase();
  return name.endsWith('.mof.json') ? '.mof.json' : extname(name);
}

function withoutGzip(name: string): string {
  return name.replace(/\.gz$/i, '');
}
