// The peers that Python drives: SCIP, CPLEX and native HiGHS.

import { spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { upperTriangle } from '../../../src/formats/products.ts';
import { Draft } from '../../../src/model/draft.ts';
import { sos1Model } from '../../../src/model/formulations/sos1-model.ts';
import type { Problem, Sos1Sets } from '../../../src/model/problem.ts';
import { rowOf } from '../../../src/model/sparse.ts';
import { type Adapter, type Contender, GAP } from '../run.ts';
import { Server } from '../server.ts';

/** The solvers' libraries may print too. */
const MARK = 'answer ';

export const scip: Contender = {
  version: () =>
    printed(`import pyscipopt as p
m = p.Model()
print(f"{m.getMajorVersion()}.{m.getMinorVersion()}.{m.getTechVersion()} (PySCIPOpt {p.__version__})")`),
  install: 'python3 -m pip install pyscipopt',
  terms:
    'default settings; a slack and an SOS1 constraint per pair, a quadratic objective by its epigraph; ' +
    'the time is that of `optimize()`',
  open: () => serve('scip_peer.py'),
};

export const cplex: Contender = {
  version: () => printed('import cplex; print(cplex.Cplex().get_version())'),
  install: 'python3 -m pip install cplex',
  terms:
    'the Community Edition, so only models of up to 1,000 rows and columns; one thread, otherwise default ' +
    'settings; a slack and an SOS1 constraint per pair; the time is that of `solve()`',
  open: () => serve('cplex_peer.py'),
};

export function nativeHighs(bigM: number): Contender {
  return {
    version: () => printed('import highspy; print(highspy.Highs().version())'),
    install: 'python3 -m pip install highspy',
    terms:
      `one thread, linear objectives only; a binary per pair, with M = ${bigM} for each side without an upper ` +
      'bound; a finished search counts as solved if its value is right; the time is that of `run()`',
    open: () => serve('highs_peer.py', { bigM }),
  };
}

function printed(program: string): string | null {
  const { status, stdout } = spawnSync('python3', ['-c', program], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : null;
}

function serve(script: string, settings: object = {}): Adapter {
  return new Server({
    start() {
      const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
      const path = fileURLToPath(new URL(script, import.meta.url));
      const child = spawn('python3', ['-B', path], { stdio: ['pipe', 'pipe', 'inherit'], env });
      // A broken pipe is reported by the process's exit.
      child.stdin.on('error', () => child.kill());
      createInterface(child.stdout).on('line', (line) => {
        if (line.startsWith(MARK)) child.emit('message', JSON.parse(line.slice(MARK.length)));
      });
      return child;
    },
    send: (child, problem, limit) =>
      child.stdin?.write(`${JSON.stringify({ ...describe(problem), ...settings, limit, gap: GAP })}\n`),
  });
}

/** The model's own sets stay as they are. JSON turns an infinite bound into null. */
function describe(problem: Problem): object {
  const model = sos1Model({ ...problem, sets: new Draft().finish().sets });
  const rows = Array.from(model.rowLower, (_, i) => {
    const { columns, values } = rowOf(model.rows, i);
    return Array.from(columns, (j, at) => [j, values[at]]);
  });
  const vectors = (['cost', 'lower', 'upper', 'integer', 'rowLower', 'rowUpper'] as const).map((key) => [
    key,
    Array.from(model[key]),
  ]);
  return {
    ...Object.fromEntries(vectors),
    sense: model.sense,
    offset: model.offset,
    rows,
    sets: [...membersOf(model.sets), ...membersOf(problem.sets)],
    products: Array.from(upperTriangle(model), ({ i, j, value }) => [i, j, i === j ? value / 2 : value]),
  };
}

function membersOf({ names, starts, columns }: Sos1Sets): number[][] {
  return names.map((_, k) => Array.from(columns.subarray(starts[k], starts[k + 1])));
}
