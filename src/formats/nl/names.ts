import { siblings } from '../companions.ts';
import { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';

/**
 * The first `count` names of the .col or .row file beside a model, or numbered names if there is none.
 * Up to `spare` more may follow: a .row file ends with the objectives.
 */
export function readNames(model: Source, extension: '.col' | '.row', count: number, spare = 0): string[] {
  const [path] = model.isFile ? siblings(model.path, [extension]) : [];
  if (path === undefined) {
    return Array.from({ length: count }, (_, k) => `${extension === '.col' ? 'x' : 'row'}${k + 1}`);
  }
  const source = Source.open(path);
  const names = new Set<string>();
  for (const [at, line] of source.text.split('\n').entries()) {
    const name = line.trim();
    if (names.has(name)) throw source.error('invalid-model', `the name ${quote(name)} is used twice`, at + 1);
    if (name !== '') names.add(name);
  }
  if (names.size < count || names.size > count + spare) {
    throw source.error('syntax', `holds ${names.size} names, but ${model.path} needs ${count + spare}`);
  }
  return [...names].slice(0, count);
}
