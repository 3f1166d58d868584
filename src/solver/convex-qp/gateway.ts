import type { Deadline } from '../../model/deadline.ts';
import type { Program } from '../../model/program.ts';
import type { Settings } from '../../model/settings.ts';
import type { LinearEngine } from '../engine.ts';
import type { Runtime } from '../runtime.ts';

/** What the QP engines need of a Solver. */
export interface Gateway {
  readonly runtime: Runtime;
  readonly settings: Settings;
  readonly deadline: Deadline;
  openLinear(program: Program): LinearEngine;
}
