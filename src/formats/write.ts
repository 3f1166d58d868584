import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import { writeLp } from './lp/write.ts';
import { writeMof } from './mof/write.ts';
import { writeMps } from './mps/write.ts';
import { writeNl } from './nl/write.ts';
import type { Written } from './output-names.ts';

const WRITERS = {
  lp: { write: writeLp, extension: /\.lp$/i, hasPairs: false },
  mps: { write: writeMps, extension: /\.[mq]ps$/i, hasPairs: false },
  mof: { write: writeMof, extension: /\.(mof|json)$/i, hasPairs: true },
  nl: { write: writeNl, extension: /\.nl$/i, hasPairs: true },
} as const;

export type OutputFormat = keyof typeof WRITERS;
export const OUTPUT_FORMATS = Object.keys(WRITERS) as OutputFormat[];

export function outputFormatOf(path: string): OutputFormat | undefined {
  return OUTPUT_FORMATS.find((format) => WRITERS[format].extension.test(path.replace(/\.gz$/i, '')));
}

/** Whether the format can state y ⟂ g itself. The others need it rewritten as SOS1 sets. */
export function holdsPairs(format: OutputFormat): boolean {
  return WRITERS[format].hasPairs;
}

export function writeProblem(problem: Problem, format: OutputFormat): Written {
  if (problem.pairs.names.length > 0 && !holdsPairs(format)) {
    throw new InputError('usage', `the ${format} format cannot hold pairs; write them as SOS1 sets`);
  }
  return WRITERS[format].write(problem);
}
