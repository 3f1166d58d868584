import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { awkwardModels } from '../../fixtures/awkward-models.ts';
import { expectOptimum, optimumOf } from '../../fixtures/optimum.ts';
import { hasPythonModule, peerOptima } from '../../fixtures/peer-solvers.ts';
import { scratchFolder } from '../../fixtures/reading.ts';
import { Draft } from '../model/draft.ts';
import { parseProblem } from './read.ts';
import { writeProblem } from './write.ts';

const KEYWORDS =
  `name objsense objname max min rows columns rhs rng ranges bnd bounds bound sos sets s1 s2 quadobj qmatrix
  qsection qcmatrix csection indicators endata marker 'marker' 'intorg' lazycons usercuts n fr obj constant st s.t. subject
  to such that free inf infinity inflow nan nano gen generals int integers bin binary semi semis end pwl e e1 e5x`.split(
    /\s+/,
  );
const NAMES = [
  ...KEYWORDS.flatMap((word) => [word, word.toUpperCase()]),
  ...Array.from('!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~').flatMap((mark) => [mark, `${mark}a`, `a${mark}b`]),
  ...['1', '1e5', '-3', 'a b', 'a\tb', 'a\nb', 'é', 'ééééé', 'größe', '変数', '🙂'],
  ...['x', 'é', '変', '🙂'].flatMap((letter) => [
    letter.repeat(250),
    `${letter.repeat(1500)}1`,
    `${letter.repeat(1500)}2`,
  ]),
];

/** In the sets after these y only costs, and the most is 9. A solver's tree would otherwise double with each set. */
const CONTESTED = 4;

/**
 * Each name serves a column, a row and a set. Every coefficient, bound and integrality counts: with
 * 2 x + y <= 8.5, x <= 3 and y <= 5, the most of 3 x + 2 y is 15 for whole x, and 10 if only one may be non-zero.
 */
function modelWith(names, hasSets) {
  const draft = new Draft();
  for (const [k, name] of names.entries()) {
    const columns = [
      draft.addColumn(name, { cost: 3, upper: 3, integer: true }),
      draft.addColumn(`y${k}`, { cost: hasSets && k >= CONTESTED ? -2 : 2, upper: 5 }),
    ];
    draft.addRow(hasSets && k % 2 ? `r${k}` : name, { columns, values: [2, 1] }, -1, 8.5);
    if (hasSets) draft.addSet(k % 2 ? name : `set${k}`, columns);
  }
  Object.assign(draft, { name: names.at(-1), sense: 'max', offset: 7 });
  return {
    problem: draft.finish(),
    optimum: 7 + (hasSets ? 9 * names.length + Math.min(names.length, CONTESTED) : 15 * names.length),
  };
}

function cases(hasSets) {
  const groups = Array.from({ length: Math.ceil(NAMES.length / 25) }, (_, k) =>
    NAMES.slice(25 * k, 25 * k + 25),
  );
  const random = fc
    .sample(awkwardModels({ pairs: false, quadratic: false }), { seed: 3, numRuns: 6 })
    .map((model) => {
      const problem = { ...model, sets: new Draft().finish().sets };
      return { problem, optimum: optimumOf(problem) };
    });
  return hasSets
    ? groups.flatMap((names) => [modelWith(names, true), modelWith(['z', ...names], true)])
    : [...groups.map((names) => modelWith(names, false)), ...random];
}

describe('whatever the names, a written file', () => {
  it.each(['lp', 'mps'])('reads back as %s', (format) => {
    for (const { problem } of [...cases(false), ...cases(true)].filter(
      ({ problem }) => problem.offset === 7,
    )) {
      const { text } = writeProblem(problem, format);
      const back = parseProblem(text, `a.${format}`);
      expect(back.cost.slice(0, problem.cost.length)).toEqual(problem.cost);
      expect(back.integer.slice(0, problem.cost.length)).toEqual(problem.integer);
      expect(back.sets.columns).toEqual(problem.sets.columns);
      for (const name of [...back.columnNames, ...back.rowNames])
        expect(Buffer.byteLength(name)).toBeLessThan(256);
    }
  });

  for (const [solver, module, formats, takesSets] of [
    ['highs', 'highspy', ['lp', 'mps'], false],
    ['scip', 'pyscipopt', ['lp', 'mps'], true],
    ['cplex', 'cplex', ['lp', 'mps'], true],
    ['pulp', 'pulp', ['mps'], false],
  ]) {
    it.skipIf(!hasPythonModule(module))(`has the same optimum in ${solver} (needs ${module})`, () => {
      const path = scratchFolder();
      const files = [...cases(false), ...(takesSets ? cases(true) : [])].flatMap(({ problem, optimum }, k) =>
        formats.map((format) => {
          writeFileSync(path(`${k}.${format}`), writeProblem(problem, format).text);
          return { file: path(`${k}.${format}`), optimum };
        }),
      );
      const found = peerOptima(
        solver,
        files.map(({ file }) => file),
      );
      for (const [k, { file, optimum }] of files.entries())
        expectOptimum(found[k], optimum, `${file}: ${found[k]}`);
    });
  }
});
