// A job only names a solver. Which program that is, if any, the worker's own options decide.

import type { Chunk } from '../../../workers/chunk.ts';
import { isExternal } from '../../../workers/jobs.ts';
import { FORMULATIONS } from '../../external/formulate.ts';
import { findProgram, isBareName, type SolverProgram } from '../../external/programs.ts';
import { InputError } from '../../model/errors.ts';

/** From entries NAME, for a program on the PATH, or NAME=PATH. */
export function allowedSolvers(entries: readonly string[] = []): ReadonlyMap<string, SolverProgram> {
  return new Map(
    entries.map((entry) => {
      const [name, path = name] = entry.split(/=(.*)/s);
      if (!isBareName(name))
        throw new InputError('usage', `an allowed solver is NAME or NAME=PATH, not "${entry}"`);
      return [name, findProgram(path)];
    }),
  );
}

/** Throws if a job names a solver that is not allowed. */
export function withOwnPrograms(chunk: Chunk, allowed: ReadonlyMap<string, SolverProgram>): Chunk {
  const jobs = chunk.jobs.map((job) => {
    if (!isExternal(job)) return job;
    const solver = allowed.get(job.solver.program);
    if (solver === undefined)
      throw new Error(`it may not run "${job.solver.program}"; start it with --allow-solver to permit that`);
    if (!FORMULATIONS.includes(job.name)) throw new Error(`${job.name} takes no solver`);
    return { ...job, solver };
  });
  return { ...chunk, jobs };
}
