// Finds the runs that contradict each other or a reference. A complementary point has been checked on
// the model, so it refutes any claim that excludes it; between two bare claims, both are in doubt.

import { ABSENT } from '../results/block.ts';
import { type Dataset, SOME, STATUS } from './dataset.ts';
import { formatNumber } from './number-text.ts';
import type { Reference } from './reference/reference-file.ts';

export interface Contradiction {
  readonly instance: string;
  /** The method whose answer is refuted or in doubt. That run counts as a failure everywhere. */
  readonly method: string;
  /** Another method, `sweep` or `reference`; the method itself where its own row does not add up. */
  readonly against: string;
  readonly reason: string;
}

export interface Audit {
  readonly contradictions: Contradiction[];
  /** Per row of the runs, the index of its contradiction, or ABSENT. */
  readonly fault: Int32Array;
  /** Per instance, `sign` times the optimum that the reference gives or a sound run proved; else NaN. */
  readonly optimum: Float64Array;
}

/** The least value per instance, and who gave it. */
class Least {
  readonly value: Float64Array;
  readonly author: Int32Array;

  constructor(count: number) {
    this.value = new Float64Array(count).fill(Infinity);
    this.author = new Int32Array(count);
  }

  offer(instance: number, value: number, author: number): void {
    if (!(value < this.value[instance])) return;
    this.value[instance] = value;
    this.author[instance] = author;
  }
}

export function audit(data: Dataset, references: ReadonlyMap<number, Reference>, tolerance: number): Audit {
  const auditor = new Auditor(data, tolerance);
  auditor.checkRows(references);
  auditor.checkAgainstPoints(references);
  auditor.checkUnbounded(references);
  return auditor.finish(references);
}

class Auditor {
  private readonly data: Dataset;
  private readonly tolerance: number;
  private readonly fault: Int32Array;
  private readonly contradictions: Contradiction[] = [];

  constructor(data: Dataset, tolerance: number) {
    this.data = data;
    this.tolerance = tolerance;
    this.fault = new Int32Array(data.runs.length).fill(ABSENT);
  }

  checkRows(references: ReadonlyMap<number, Reference>): void {
    const { runs } = this.data;
    for (let row = 0; row < runs.length; row++) {
      const status = runs.status[row];
      if ((status === STATUS.optimal || status === STATUS.feasible) && Number.isNaN(this.pointOf(row))) {
        this.flag(row, this.labelOf(row), 'its status claims a complementary point, but it has none');
      }
      const reference = references.size > 0 ? references.get(runs.instance[row]) : undefined;
      const reason = reference && this.disagreement(row, reference);
      if (reason) this.flag(row, 'reference', reason);
    }
  }

  checkAgainstPoints(references: ReadonlyMap<number, Reference>): void {
    const { runs, points, faces, instances } = this.data;
    const authors = [...runs.methods.map(({ label }) => label), 'sweep', 'frontier'];
    const best = new Least(instances.count);
    for (let row = 0; row < runs.length; row++)
      best.offer(runs.instance[row], this.pointOf(row), runs.method[row]);
    for (let row = 0; row < points.length; row++) {
      const i = points.instance[row];
      if (points.complementary[row] === 1)
        best.offer(i, instances.sign[i] * points.f[row], authors.length - 2);
    }
    for (let row = 0; row < faces.length; row++) {
      const i = faces.instance[row];
      const isComplementary = faces.verdict[row] !== ABSENT && faces.verdict[row] <= SOME;
      if (isComplementary) best.offer(i, instances.sign[i] * faces.f[row], authors.length - 1);
    }
    // A point that the reference excludes is the one in doubt, and refutes nothing.
    for (const [i, reference] of references) {
      if (!this.exceeds(this.floorOf(i, reference), best.value[i])) continue;
      const method = authors[best.author[i]];
      if (best.author[i] >= runs.methods.length) {
        const reason = `found a complementary point of value ${this.shown(i, best.value[i])}, but ${saying(reference)}`;
        this.contradictions.push({ instance: instances.names.text(i), method, against: 'reference', reason });
      }
      best.value[i] = Infinity;
    }
    for (let row = 0; row < runs.length; row++) {
      const i = runs.instance[row];
      if (!this.exceeds(this.boundOf(row), best.value[i])) continue;
      const author = authors[best.author[i]];
      const evidence = `${author} found a complementary point of value ${this.shown(i, best.value[i])}`;
      this.flag(row, author, `${this.claimOf(row)}, but ${evidence}`);
    }
  }

  /** `unbounded` against a proved bound or `infeasible`, where no reference has settled it. */
  checkUnbounded(references: ReadonlyMap<number, Reference>): void {
    const { runs } = this.data;
    const unbounded = new Map<number, number[]>();
    for (
      let row = runs.status.indexOf(STATUS.unbounded);
      row >= 0;
      row = runs.status.indexOf(STATUS.unbounded, row + 1)
    ) {
      const i = runs.instance[row];
      if (this.fault[row] === ABSENT && references.get(i)?.status !== 'unbounded') {
        unbounded.set(i, [...(unbounded.get(i) ?? []), row]);
      }
    }
    for (let row = 0; unbounded.size > 0 && row < runs.length; row++) {
      if (this.fault[row] !== ABSENT || Number.isNaN(this.boundOf(row))) continue;
      for (const other of unbounded.get(runs.instance[row]) ?? []) {
        this.flag(
          row,
          this.labelOf(other),
          `${this.claimOf(row)}, but ${this.labelOf(other)} says unbounded`,
        );
        this.flag(other, this.labelOf(row), `says unbounded, but ${this.labelOf(row)} ${this.claimOf(row)}`);
      }
    }
  }

  finish(references: ReadonlyMap<number, Reference>): Audit {
    const { runs, instances } = this.data;
    const optimum = new Float64Array(instances.count).fill(Number.NaN);
    for (const [i, { status, value }] of references) {
      if (status === 'optimal' && value !== null) optimum[i] = instances.sign[i] * value;
    }
    // A sound proof agrees with the reference, and has more digits.
    for (let row = runs.length - 1; row >= 0; row--) {
      if (runs.status[row] === STATUS.optimal && this.fault[row] === ABSENT)
        optimum[runs.instance[row]] = this.pointOf(row);
    }
    return { contradictions: this.contradictions, fault: this.fault, optimum };
  }

  private disagreement(row: number, reference: Reference): string | null {
    const { runs, instances } = this.data;
    const i = runs.instance[row];
    const status = runs.status[row];
    if (reference.status === 'refused') {
      return status === STATUS.error ? null : `gave an answer, but ${saying(reference)}`;
    }
    const floor = this.floorOf(i, reference);
    const known =
      reference.status === 'unbounded' ? -Infinity : instances.sign[i] * (reference.value ?? Number.NaN);
    if (this.exceeds(this.boundOf(row), known)) return `${this.claimOf(row)}, but ${saying(reference)}`;
    if (status === STATUS.unbounded && floor > -Infinity) return `says unbounded, but ${saying(reference)}`;
    if (!this.exceeds(floor, this.pointOf(row))) return null;
    return `found a complementary point of value ${this.shown(i, this.pointOf(row))}, but ${saying(reference)}`;
  }

  /** The least minimised value that the reference allows. */
  private floorOf(instance: number, { status, value }: Reference): number {
    if (status === 'infeasible') return Infinity;
    return status === 'optimal' && value !== null ? this.data.instances.sign[instance] * value : -Infinity;
  }

  /** The minimised value of the row's complementary point, or NaN. */
  private pointOf(row: number): number {
    const { runs, instances } = this.data;
    return runs.complementary[row] === 1
      ? instances.sign[runs.instance[row]] * runs.objective[row]
      : Number.NaN;
  }

  /** The minimised value below which the row says that there is no point, or NaN. */
  private boundOf(row: number): number {
    const { runs, instances } = this.data;
    if (runs.status[row] === STATUS.infeasible) return Infinity;
    const claim = runs.status[row] === STATUS.optimal ? runs.objective[row] : runs.bound[row];
    return instances.sign[runs.instance[row]] * claim;
  }

  /** False if either is NaN. */
  private exceeds(a: number, b: number): boolean {
    if (!(a > b)) return false;
    return a - b === Infinity || a - b > this.tolerance * Math.max(1, Math.abs(a), Math.abs(b));
  }

  private claimOf(row: number): string {
    const { status, instance } = this.data.runs;
    if (status[row] === STATUS.infeasible) return 'says infeasible';
    const value = this.shown(instance[row], this.boundOf(row));
    return status[row] === STATUS.optimal ? `says that ${value} is optimal` : `gives the bound ${value}`;
  }

  private shown(instance: number, minimised: number): string {
    return formatNumber(this.data.instances.sign[instance] * minimised, 10);
  }

  private labelOf(row: number): string {
    return this.data.runs.methods[this.data.runs.method[row]].label;
  }

  private flag(row: number, against: string, reason: string): void {
    if (this.fault[row] !== ABSENT) return;
    const instance = this.data.instances.names.text(this.data.runs.instance[row]);
    this.fault[row] = this.contradictions.push({ instance, method: this.labelOf(row), against, reason }) - 1;
  }
}

function saying({ status, value }: Reference): string {
  return `the reference says ${status}${value === null ? '' : ` ${formatNumber(value, 10)}`}`;
}
