import { existsSync } from 'node:fs';
import { dirname, join, win32 } from 'node:path';
import { deriveKkt, integerFollower } from '../../model/bilevel.ts';
import type { Problem } from '../../model/problem.ts';
import { siblings } from '../companions.ts';
import { peekText, Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { type AuxFile, type Entry, looksLikeAux, parseAux } from './aux-file.ts';

export type ModelFormat = 'MPS' | 'LP';

/**
 * The aux file that belongs to a model, as a list of one or none. An empty or damaged one counts, and is
 * reported when it is read: otherwise the model would pass for a plain LP.
 */
export function findAuxFile(path: string, format: ModelFormat): string[] {
  const found = siblings(path, ['.aux', '.txt']).find((candidate) => {
    const head = peekText(candidate) ?? '';
    if (head.trim() === '') return true;
    // LaTeX writes .aux files too.
    return /\.aux(\.gz)?$/i.test(candidate) ? !head.startsWith('\\relax') : looksLikeAux(head);
  });
  if (found === undefined) return [];
  // With both model.mps and model.lp beside it, the aux file belongs to one of them only.
  if (siblings(path, [format === 'LP' ? '.mps' : '.lp']).length === 0) return [found];
  const owner = /^[ \t]*@LP\b/im.test(Source.open(found).text) ? 'LP' : 'MPS';
  return owner === format ? [found] : [];
}

/** The KKT system of the bilevel problem if an aux file lies beside the model, and else the model as it is. */
export function withFollower(problem: Problem, model: Source, format: ModelFormat): Problem {
  const [path] = model.isFile ? findAuxFile(model.path, format) : [];
  if (path === undefined) return problem;
  const source = Source.open(path);
  return applyAux(problem, parseAux(source), source);
}

/** The model that an aux file names, or else the one with its own name. Only its own folder is searched. */
export function findModelFile(aux: AuxFile, source: Source): { path: string; format: ModelFormat } {
  const named = aux.model && join(dirname(source.path), win32.basename(aux.model.file));
  const candidates = [...(named ? [named, `${named}.gz`] : []), ...siblings(source.path, ['.mps', '.lp'])];
  const path = source.isFile ? candidates.find(existsSync) : undefined;
  if (path === undefined) throw source.error('io', 'this aux file has no MPS or LP model beside it');
  return { path, format: /\.lp(\.gz)?$/i.test(path) ? 'LP' : 'MPS' };
}

export function applyAux(problem: Problem, aux: AuxFile, source: Source): Problem {
  const columns = resolve(aux.columns, aux.keyed.columns, problem.columnNames, 'variable', source);
  const rows = resolve(aux.rows, aux.keyed.rows, problem.rowNames, 'row', source);
  const cost = new Float64Array(problem.cost.length);
  for (const [k, j] of columns.entries()) {
    if (problem.integer[j])
      throw source.error('unsupported', integerFollower(problem.columnNames[j]), aux.columns[k].line);
    cost[j] = aux.sense === 'max' ? 0 - aux.costs[k] : aux.costs[k];
  }
  return deriveKkt(problem, { columns, rows, cost, hessian: null });
}

function resolve(
  entries: readonly Entry[],
  isKeyed: boolean,
  names: readonly string[],
  kind: 'variable' | 'row',
  source: Source,
): number[] {
  const byPosition = isKeyed && entries.every(({ text }) => /^\d+$/.test(text));
  const positions = new Map(byPosition ? [] : names.map((name, k) => [name, k]));
  const found = new Set<number>();
  for (const { text, line } of entries) {
    const index = byPosition ? Number(text) : positions.get(text);
    if (index === undefined || index >= names.length) {
      throw source.error(
        'invalid-model',
        `the model has no ${kind} ${byPosition ? text : quote(text)}`,
        line,
      );
    }
    if (found.has(index))
      throw source.error('invalid-model', `${kind} ${quote(names[index])} is listed twice`, line);
    found.add(index);
  }
  return [...found];
}
