import type { ChildProcess } from 'node:child_process';
import { generate } from '../../src/generators/grid.ts';
import type { Problem } from '../../src/model/problem.ts';
import { type Adapter, type Answer, patience } from './run.ts';

export const WARM_UP = ['lpcc-yu:pairs=40:seeds=1000', 'cournot:followers=8:seeds=1000', 'market:seeds=1000'];
const WARM_UP_SECONDS = 5;

/** A process that emits one `message` with an Answer for each problem that it is sent. */
export interface Protocol {
  /** Each problem gets a new process, without a warm-up. */
  readonly isCold?: boolean;
  start(): ChildProcess;
  send(child: ChildProcess, problem: Problem, limit: number): void;
}

/** Serves many instances from one warm process, and replaces it if it crashes or ignores its limit. */
export class Server implements Adapter {
  private readonly protocol: Protocol;
  private child: ChildProcess | null = null;

  constructor(protocol: Protocol) {
    this.protocol = protocol;
  }

  async solve(problem: Problem, limit: number): Promise<Answer> {
    if (this.protocol.isCold) this.close();
    if (this.child === null) {
      this.child = this.protocol.start();
      for (const spec of this.protocol.isCold ? [] : WARM_UP) {
        for (const small of generate(spec)) await this.ask(small, WARM_UP_SECONDS);
      }
    }
    return this.ask(problem, limit);
  }

  close(): void {
    this.child?.kill('SIGKILL');
    this.child = null;
  }

  private async ask(problem: Problem, limit: number): Promise<Answer> {
    const { child } = this;
    if (child === null) return { status: 'error', seconds: limit, note: 'the warm-up failed' };
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise<Answer>((resolve) => {
        const abandon = (status: Answer['status'], note: string): void => {
          this.close();
          resolve({ status, seconds: limit, note });
        };
        timer = setTimeout(() => abandon('time-limit', 'stopped well past its limit'), patience(limit));
        child.once('exit', (code, signal) => abandon('error', `the process ended with ${signal ?? code}`));
        child.once('message', (answer) => resolve(answer as Answer));
        this.protocol.send(child, problem, limit);
      });
    } finally {
      clearTimeout(timer);
      child.removeAllListeners('exit').removeAllListeners('message');
    }
  }
}
