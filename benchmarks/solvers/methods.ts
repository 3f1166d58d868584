// Our own methods as contenders, and HiGHS's branch and cut by way of our `big-m`.

import { fork } from 'node:child_process';
import type { MethodName } from '../../src/methods/registry.ts';
import type { SettingsInput } from '../../src/model/settings.ts';
import { versionOf } from '../measure.ts';
import type { Request } from './method-process.ts';
import { type Adapter, type Contender, GAP } from './run.ts';
import { Server } from './server.ts';

function serve(method: MethodName, workers: number, more: SettingsInput = {}, isCold = false): Adapter {
  const script = new URL(isCold ? 'cold-process.mjs' : 'method-process.ts', import.meta.url);
  return new Server({
    isCold,
    start: () => fork(script, { serialization: 'advanced', execArgv: isCold ? [] : process.execArgv }),
    send(child, problem, timeLimit) {
      const settings = { ...more, timeLimit, tolerances: { gap: GAP } };
      child.send({ problem, method, settings, workers } satisfies Request);
    },
  });
}

export function ours(method: MethodName, workers: number): Contender {
  return {
    version: () => versionOf('.'),
    install: 'npm ci',
    terms:
      workers > 1
        ? `${workers} workers through \`solve\`, which starts new, cold threads for each instance; the time is the one it reports`
        : 'one thread, JIT-warm; the time includes reformulating and checking the point',
    open: () => serve(method, workers),
  };
}

export function coldSos1(workers: number): Contender {
  return {
    version: () => versionOf('.'),
    install: 'npm ci',
    terms: 'the built package in a new process for each instance; the time is the one that `solve` reports',
    open: () => serve('sos1', workers, {}, true),
  };
}

export function highsBigM(bigM: number): Contender {
  return {
    version: () => versionOf('node_modules/highs'),
    install: 'npm ci',
    terms:
      `our \`big-m\` on HiGHS in WebAssembly, linear objectives only; the time includes deriving each M by LP; ` +
      `where none follows, M = ${bigM}, and a finished search counts as solved if its value is right`,
    open() {
      const server = serve('big-m', 1, { bigM });
      return {
        close: () => server.close(),
        async solve(problem, limit) {
          if (problem.hessian) return { status: 'unsupported', seconds: 0 };
          const answer = await server.solve(problem, limit);
          // With an assumed M, the method calls the end of its search `feasible` or `no-solution`.
          if (answer.status === 'feasible') return { ...answer, status: 'optimal', note: 'M assumed' };
          if (answer.status === 'no-solution') return { ...answer, status: 'infeasible', note: 'M assumed' };
          return answer.status === 'time-limit' ? { ...answer, note: null } : answer;
        },
      };
    },
  };
}
