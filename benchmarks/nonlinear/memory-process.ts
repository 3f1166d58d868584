// Prints by how many bytes one run of `scholtes` raises the resident memory of a new process, at its peak.
// The model comes serialised on stdin: a reader would leave free memory behind, in which the run could hide.

import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { ours } from './runs.ts';

function resident(field: string): number {
  return (
    1024 * Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))?.[1])
  );
}

const problem = deserialize(readFileSync(0));
// This makes Linux forget the peak so far, which is that of loading.
writeFileSync('/proc/self/clear_refs', '5');
const before = resident('VmRSS');
ours(problem, 'scholtes', Number(process.argv[2]));
console.log(resident('VmHWM') - before);
