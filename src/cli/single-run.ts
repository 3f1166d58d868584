// What solve and frontier have in common: live progress, and a Ctrl-C that keeps what was found.

import type { SingleRunOptions } from '../coordinator/options.ts';
import { interruption } from './interruption.ts';
import { type RunFlags, runOptionsOf } from './options.ts';

/** After Ctrl-C it still shows the result, and then throws the interruption. */
export async function runSingleShown<Result>(
  flags: RunFlags,
  run: (options: SingleRunOptions) => Promise<Result>,
  show: (result: Result) => Promise<void>,
): Promise<void> {
  const { describeRun, withProgressShown } = await import('./progress.ts');
  const stopSignal = interruption();
  await show(
    await withProgressShown(flags, describeRun, (onProgress) =>
      run({ ...runOptionsOf(flags), signal: undefined, stopSignal, onProgress }),
    ),
  );
  stopSignal.throwIfAborted();
}
