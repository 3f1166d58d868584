import type { Problem } from '../../model/problem.ts';
import type { Format } from '../format.ts';
import { readLp } from '../lp/read.ts';
import { readMps } from '../mps/read.ts';
import { Source } from '../text/source.ts';
import { looksLikeAux, parseAux } from './aux-file.ts';
import { applyAux, findModelFile } from './read.ts';

/** An aux file that is given in place of its model, as when several followers share one MPS file. */
export const aux: Format = {
  title: 'bilevel aux',
  extensions: ['.aux'],
  isCompanion: true,
  recognises: looksLikeAux,
  read(source: Source): Problem {
    const follower = parseAux(source);
    const { path, format } = findModelFile(follower, source);
    return applyAux((format === 'LP' ? readLp : readMps)(Source.open(path)), follower, source);
  },
  companions(path: string): string[] {
    const source = Source.open(path);
    return [findModelFile(parseAux(source), source).path];
  },
};
