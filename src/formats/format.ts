import type { Problem } from '../model/problem.ts';
import type { Source } from './text/source.ts';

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
  read(source: Source): Problem;
  /** The files beside `path` that `read` would open too. */
  companions?(path: string): string[];
}
