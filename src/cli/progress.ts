// Progress on stderr: one line that is redrawn on a terminal, and a line now and then in a log.

import cliProgress from 'cli-progress';
import type { Progress, RunProgress } from '../coordinator/options.ts';
import { counted, whole } from '../report/words.ts';
import { formatNumber, percent } from '../statistics/number-text.ts';
import type { OutputFlags } from './options.ts';
import { note } from './output.ts';

const TICK_SECONDS = 0.25;
/** A log gets its first line after the least, and then waits as long as the command has run, up to the most. */
const LOG_SECONDS = { least: 5, most: 60 } as const;
/** The first seconds of a batch say little of the rest. */
const ESTIMATE_SECONDS = 3;
const BAR = {
  barsize: 20,
  barCompleteString: '█'.repeat(20),
  barIncompleteString: '░'.repeat(20),
  barGlue: '',
};

/** Shows the latest state that `work` has given to its argument, for as long as it runs. */
export async function withProgressShown<State, Result>(
  { quiet }: OutputFlags,
  describe: (state: State, seconds: number) => string,
  work: (onProgress: ((state: State) => void) | undefined) => Promise<Result>,
): Promise<Result> {
  if (quiet) return work(undefined);
  const start = performance.now();
  let latest: State | undefined;
  let nextLog: number = LOG_SECONDS.least;
  let line = '';
  const bar = new cliProgress.SingleBar({ format: () => line, clearOnComplete: true, linewrap: true });
  const timer = setInterval(() => {
    const seconds = (performance.now() - start) / 1000;
    line = `${elapsed(seconds)}  ${latest === undefined ? 'starting' : describe(latest, seconds)}`;
    if (process.stderr.isTTY) {
      if (!bar.isActive) bar.start(1, 0);
    } else if (seconds >= nextLog) {
      note(line);
      nextLog = seconds + Math.min(seconds, LOG_SECONDS.most);
    }
  }, 1000 * TICK_SECONDS);
  try {
    return await work((state) => {
      latest = state;
    });
  } finally {
    clearInterval(timer);
    bar.stop();
  }
}

export function describeBatch({ done, total, reused, errors }: Progress, seconds: number): string {
  if (total === null) return `${counted(done, 'run')}, ${counted(errors, 'error')}`;
  const bar = process.stderr.isTTY ? `${cliProgress.Format.BarFormat(done / Math.max(1, total), BAR)} ` : '';
  // Reused runs take no time.
  const left = (seconds * (total - done)) / (done - reused);
  const estimate =
    seconds > ESTIMATE_SECONDS && left >= 1 && left < Infinity ? `, about ${elapsed(left)} left` : '';
  return `${bar}${whole(done)}/${counted(total, 'run')}, ${counted(errors, 'error')}${estimate}`;
}

export function describeRun({ objective, bound, gap, nodes, L }: RunProgress): string {
  const parts = [
    objective !== null && `best ${formatNumber(objective, 7)}`,
    bound !== null && `${objective === null ? 'no point yet, ' : ''}bound ${formatNumber(bound, 7)}`,
    gap !== null && `gap ${percent(gap)}`,
    nodes !== null && counted(nodes, 'node'),
    L !== null && `mapped up to L = ${formatNumber(L, 4)}`,
  ];
  return parts.filter((part) => part !== false).join(', ') || 'working';
}

function elapsed(seconds: number): string {
  return cliProgress.Format.TimeFormat(Math.round(seconds), { autopaddingChar: '' }, 1);
}
