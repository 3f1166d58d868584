import { existsSync } from 'node:fs';
import { basename, dirname, join, win32 } from 'node:path';
import { InputError } from '../../model/errors.ts';
import { deriveKkt, integerFollower } from '../../model/kkt/bilevel.ts';
import { NO_NODE } from '../../model/nonlinear/graph.ts';
import { nonlinearPlace } from '../../model/nonlinear/parts.ts';
import type { Problem } from '../../model/problem.ts';
import { siblings, stemOf } from '../companions.ts';
import type { StatedModel } from '../constructs/constructs.ts';
import type { ReadOptions } from '../format.ts';
import { withProductPairs } from '../product-rows/product-rows.ts';
import { peekText, Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { type AuxFile, type Entry, looksLikeAux, parseAux } from './aux-file.ts';
import { findLinks } from './links.ts';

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
export function withFollower(
  stated: StatedModel,
  model: Source,
  format: ModelFormat,
  options: ReadOptions,
): Problem {
  const [path] = model.isFile ? findAuxFile(model.path, format) : [];
  if (path === undefined) return stated.problem;
  const source = Source.open(path);
  const aux = parseAux(source);
  const named = findModelFile(path, aux.model?.file);
  if (
    named !== undefined &&
    basename(named) !== basename(model.path) &&
    basename(stemOf(named)) !== basename(stemOf(path))
  )
    model.warn(
      `${basename(path)} names the model ${basename(named)}, but is read with this file, whose name it has`,
    );
  return applyAux(stated, aux, { model, aux: source }, options);
}

/** The model that an aux file names, or else the one with its own name. Only its own folder is searched. */
export function findModelFile(auxPath: string, named: string | undefined): string | undefined {
  const path = named && join(dirname(auxPath), win32.basename(named));
  return [...(path ? [path, `${path}.gz`] : []), ...siblings(auxPath, ['.mps', '.lp'])].find(existsSync);
}

/** For a file that is an aux file: its model, and whether reading that model reads this file too. */
export function auxFileAt(path: string): { model: string | undefined; isReadWithModel: boolean } | null {
  if (!looksLikeAux(peekText(path) ?? '')) return null;
  try {
    // A damaged aux file still claims its model, which must not pass for a plain LP.
    const [, named] = /(?:^|\s)@(?:MPS|LP)\s+([^@\s][^\n]*)/i.exec(Source.open(path).text) ?? [];
    const model = findModelFile(path, named?.trim());
    const twin = siblings(path, ['.mps', '.lp']).find(
      (twin) => findAuxFile(twin, formatOfModel(twin))[0] === path,
    );
    return { model: twin ?? model, isReadWithModel: twin !== undefined };
  } catch (error) {
    if (error instanceof InputError) return { model: undefined, isReadWithModel: false };
    throw error;
  }
}

export function formatOfModel(path: string): ModelFormat {
  return /\.lp(\.gz)?$/i.test(path) ? 'LP' : 'MPS';
}

export function applyAux(
  { problem, constructs }: StatedModel,
  aux: AuxFile,
  files: { readonly model: Source; readonly aux: Source },
  { linkDuals = false }: ReadOptions,
): Problem {
  const { helpers, columnNames, rowNames } = problem;
  const source = files.aux;
  const ownColumns = columnNames.slice(0, helpers?.[0]);
  const columns = resolve(aux.columns, aux.keyed.columns, ownColumns, 'variable', source);
  const rows = resolve(aux.rows, aux.keyed.rows, rowNames.slice(0, constructs.statedRows), 'row', source);
  const notConvex = 'the KKT conditions describe the optimum of a convex follower only';
  for (const [k, j] of columns.entries()) {
    const { line } = aux.columns[k];
    if (problem.integer[j]) throw source.error('unsupported', integerFollower(columnNames[j]), line);
    if (constructs.semiContinuous.has(j)) {
      const reason = `the follower's variable ${quote(columnNames[j])} is semi-continuous; ${notConvex}`;
      throw source.error('unsupported', reason, line);
    }
  }
  const switched = rows.findIndex((i) => constructs.indicators.has(i));
  if (switched >= 0) {
    const reason = `the follower's row ${quote(rowNames[rows[switched]])} is an indicator constraint, which only the leader may have`;
    throw source.error('unsupported', reason, aux.rows[switched].line);
  }
  const bent = rows.findIndex((i) => (problem.nonlinear?.rows[i] ?? NO_NODE) !== NO_NODE);
  if (bent >= 0) {
    const reason = `the follower's row ${quote(rowNames[rows[bent]])} is nonlinear; its rows must be linear`;
    throw source.error('unsupported', reason, aux.rows[bent].line);
  }
  const whole = withProductPairs(problem);
  const curved = nonlinearPlace(whole);
  if (curved)
    throw files.model.error('unsupported', `${curved} is nonlinear, and a bilevel file needs linear rows`);
  const places = whole === problem ? null : new Map(whole.rowNames.map((name, i) => [name, i]));
  const part = { columns, rows: rows.map((i) => places?.get(rowNames[i]) ?? i) };
  const cost = new Float64Array(whole.cost.length);
  for (const [k, j] of columns.entries()) cost[j] = aux.sense === 'max' ? 0 - aux.costs[k] : aux.costs[k];
  const links = findLinks(whole, part, linkDuals, (reason) => files.model.warn(reason));
  const system = deriveKkt(whole, { ...part, cost, hessian: null, links });
  return whole.helpers ? { ...system, helpers: whole.helpers } : system;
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
