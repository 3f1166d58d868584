// The counts of a run of the oracle, by family, method and engine.

import type { Trial } from '../../fixtures/oracle/oracle.ts';

const COLUMNS = {
  models: 'models',
  originals: 'seeds',
  frontiers: 'frontiers',
  false: 'false',
  unproved: 'error or unproved',
  refused: 'no M',
  undecided: 'oracle gave up',
  seconds: 'CPU s',
} as const;

type Counts = Record<keyof typeof COLUMNS, number>;

export class Tally {
  readonly total = noCounts();
  private readonly groups = [new Map<string, Counts>(), new Map<string, Counts>(), new Map<string, Counts>()];
  private seconds = cpuSeconds();

  add({ family, method, engine, variant, finding }: Trial): void {
    const before = this.seconds;
    this.seconds = cpuSeconds();
    const rows = [family, `\`${method}\``, `engine \`${engine}\``].map((name, k) => {
      const counts = this.groups[k].get(name) ?? noCounts();
      this.groups[k].set(name, counts);
      return counts;
    });
    for (const counts of [...rows, this.total]) {
      counts.models++;
      counts.seconds += this.seconds - before;
      if (variant === 0) counts.originals++;
      if (method === 'frontier') counts.frontiers++;
      if (finding) counts[finding.kind]++;
    }
  }

  table(): string {
    const keys = Object.keys(COLUMNS) as (keyof Counts)[];
    const rows = [...this.groups.flatMap((group) => [...group]), ['**all**', this.total] as const];
    const cell = (counts: Counts, key: keyof Counts): string =>
      key === 'seconds' ? counts[key].toFixed(1) : counts[key].toLocaleString('en-US');
    const lines = [
      ['', ...Object.values(COLUMNS)],
      ['---', ...keys.map(() => '--:')],
      ...rows.map(([name, counts]) => [name, ...keys.map((key) => cell(counts, key))]),
    ];
    const note =
      'The models of one seed differ only in their units and a constant in f, and share one exact answer.';
    return `${lines.map((line) => `| ${line.join(' | ')} |`).join('\n')}\n\n${note}`;
  }
}

function noCounts(): Counts {
  return {
    models: 0,
    originals: 0,
    frontiers: 0,
    false: 0,
    unproved: 0,
    refused: 0,
    undecided: 0,
    seconds: 0,
  };
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}
