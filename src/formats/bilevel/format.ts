import type { Problem } from '../../model/problem.ts';
import type { Format } from '../format.ts';
import { readLp } from '../lp/read.ts';
import { readMps } from '../mps/read.ts';
import { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { type AuxFile, looksLikeAux, parseAux } from './aux-file.ts';
import { applyAux, findModelFile, formatOfModel } from './read.ts';

/** An aux file that is given in place of its model, as when several followers share one MPS file. */
export const aux: Format = {
  title: 'bilevel aux',
  extensions: ['.aux'],
  isCompanion: true,
  recognises: looksLikeAux,
  read(source, options): Problem {
    const follower = parseAux(source);
    const model = Source.open(modelOf(follower, source));
    const stated = (formatOfModel(model.path) === 'LP' ? readLp : readMps)(model);
    const problem = applyAux(stated, follower, { model, aux: source }, options);
    source.warnings.push(...model.warnings);
    return problem;
  },
  companions(path: string): string[] {
    const source = Source.open(path);
    return [modelOf(parseAux(source), source)];
  },
};

function modelOf({ model }: AuxFile, source: Source): string {
  const path = source.isFile ? findModelFile(source.path, model?.file) : undefined;
  if (path !== undefined) return path;
  const reason = model
    ? `its model ${quote(model.file)} is not`
    : 'it names none with @MPS or @LP, and none of its name is';
  throw source.error('io', `this aux file has no MPS or LP model beside it: ${reason} in its folder`);
}
