import type { Problem } from '../model/problem.ts';
import type { Source } from './text/source.ts';

export interface ReadOptions {
  /** In a bilevel file, take a leader's variable `r_dual` for the multiplier of the follower's row `r`. */
  readonly linkDuals?: boolean;
  /** Hears of doubts about a file that is read all the same. By default these go to `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** One model format. To add one, write its module and list it in `FORMATS`. */
export interface Format {
  /** As it is named in messages. */
  readonly title: string;
  /** In lower case, with the dot and without `.gz`. */
  readonly extensions: readonly string[];
  /** True for a file that is read when it is named, but is no instance of its own in a folder. */
  readonly isCompanion?: boolean;
  /** Whether the start of a file looks like this format. */
  recognises(head: string): boolean;
  /** Throws InputError. The caller names and validates the result. */
  read(source: Source, options: ReadOptions): Problem;
  /** The files beside `path` that `read` would open too. */
  companions?(path: string): string[];
}
