import type { Source } from './source.ts';
import { forEachLine, quote } from './text.ts';

interface Trailer {
  /** Where the end marker ends, and its line. */
  readonly offset: number;
  readonly line: number;
  readonly marker: string;
  readonly comment: RegExp;
  /** Matches a line that looks like a part of the model. */
  readonly content: RegExp;
}

/** Solvers stop at the end marker, so notes may follow it. More of the model may not, as it would be lost. */
export function skipTrailer(source: Source, { offset, line, marker, comment, content }: Trailer): void {
  let first: number | undefined;
  forEachLine(source.text.slice(offset), (text, count) => {
    if (text.trim() === '' || comment.test(text)) return;
    if (content.test(text)) {
      const reason = `expected nothing after ${marker} that belongs to a model, found ${quote(text.trim())}`;
      throw source.error('syntax', reason, line + count - 1);
    }
    first ??= line + count - 1;
  });
  if (first !== undefined) source.warn(`the text after ${marker} is not read`, first);
}
