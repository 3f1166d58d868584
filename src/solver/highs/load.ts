import highsModule from 'highs';
import type { Highs } from './model.ts';

// The package's types describe its CommonJS build, in which the loader is one `default` deeper.
const load = highsModule as unknown as (options: { onAbort(reason: unknown): never }) => Promise<Highs>;

/** HiGHS is built without exceptions, so a failed allocation ends in an abort that gives no reason. */
function onAbort(reason: unknown): never {
  throw new WebAssembly.RuntimeError(
    reason
      ? `HiGHS stopped: ${reason}`
      : 'HiGHS is out of memory: its WebAssembly build holds at most 2 GiB, whatever the machine has',
  );
}

export function loadHighs(): Promise<Highs> {
  return load({ onAbort });
}
