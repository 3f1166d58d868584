// Prints by how many bytes one run of `scholtes` raises the resident memory of a new process, at its peak.

import { readFileSync, writeFileSync } from 'node:fs';
import { readProblem } from '../../src/formats/read.ts';
import { ours } from './runs.ts';

function resident(field: string): number {
  return (
    1024 * Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))?.[1])
  );
}

const problem = readProblem(process.argv[2]);
// This makes Linux forget the peak so far, which is that of loading and reading.
writeFileSync('/proc/self/clear_refs', '5');
const before = resident('VmRSS');
ours(problem, 'scholtes', Number(process.argv[3]));
console.log(resident('VmHWM') - before);
