import type { Command } from 'commander';
import { compareCommand } from './commands/compare.ts';
import { convertCommand } from './commands/convert.ts';
import { exportCommand } from './commands/export.ts';
import { frontierCommand } from './commands/frontier.ts';
import { generateCommand } from './commands/generate.ts';
import { mergeCommand } from './commands/merge.ts';
import { reportCommand } from './commands/report.ts';
import { solveCommand } from './commands/solve.ts';
import { statsCommand } from './commands/stats.ts';
import { sweepCommand } from './commands/sweep.ts';
import { workerCommand } from './commands/worker.ts';

/** In the order of the help. A command imports what is slow to load only when it runs. */
export const COMMANDS: readonly (() => Command)[] = [
  frontierCommand,
  sweepCommand,
  solveCommand,
  compareCommand,
  statsCommand,
  reportCommand,
  exportCommand,
  mergeCommand,
  generateCommand,
  convertCommand,
  workerCommand,
];
