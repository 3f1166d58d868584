// An index of the units in a journal. The rows stay in the journal, so a batch needs about a hundred bytes
// of memory per unit, however many rows it makes. Of the units of one instance and job, the latest is current.

import { type Block, BlockBuilder, rowsOf } from './block.ts';
import { COLUMNS, type Columns, type Rows, TABLE_NAMES, type TableName } from './columns.ts';
import { decodeFrame, type Frame, type FrameBuilder, UNIT_COLUMNS, type Unit } from './frame.ts';
import type { Journal } from './journal.ts';

/** Tables are made of record batches of about this many rows. */
const BATCH_ROWS = 16_384;
/** Workers finish out of order, so reading in order goes back and forth among a few frames. */
const CACHED_FRAMES = 16;
const PAGE_UNITS = 4096;
const NONE = -1;

const ENDINGS: readonly Unit['ending'][] = ['finished', 'time-limit', 'error'];

// A unit is WIDTH whole numbers and three reals. Its first row in each table is at STARTS, and its number
// of rows at COUNTS.
const [INSTANCE, PREVIOUS, JOB, ENDING, IS_CURRENT, POSITION, RANK, FRAME, STARTS] = Array(9).keys();
const COUNTS = STARTS + TABLE_NAMES.length;
const WIDTH = COUNTS + TABLE_NAMES.length;

export class JournalIndex {
  size = 0;
  private readonly journal: Journal;
  private readonly wholes: Int32Array[] = [];
  private readonly reals: Float64Array[] = [];
  private readonly instances: string[] = [];
  private readonly jobs: string[] = [];
  /** Per instance, its latest unit. Each unit points to the one before. */
  private readonly latest = new Map<string, number>();
  private readonly frames = new Map<number, Frame>();

  constructor(journal: Journal) {
    this.journal = journal;
  }

  /** Appends a frame to the journal. Its units get the ids from the former `size` on. */
  record(bytes: Uint8Array): Unit[] {
    return this.index(this.journal.append(bytes), bytes);
  }

  /** Takes note of a frame that is in the journal already. */
  index(frame: number, bytes: Uint8Array): Unit[] {
    const units = rowsOf(decodeFrame(bytes).units, UNIT_COLUMNS);
    const starts = TABLE_NAMES.map(() => 0);
    for (const unit of units) {
      const id = this.add(unit);
      this.set(id, FRAME, frame);
      for (let t = 0; t < starts.length; t++) {
        this.set(id, STARTS + t, starts[t]);
        this.set(id, COUNTS + t, unit[TABLE_NAMES[t]]);
        starts[t] += unit[TABLE_NAMES[t]];
      }
    }
    return units;
  }

  /** The ids of the units of one instance and job, the current one first. */
  history(instance: string, job: string): number[] {
    const ids: number[] = [];
    for (let id = this.latest.get(instance) ?? NONE; id !== NONE; id = this.get(id, PREVIOUS)) {
      if (this.jobs[this.get(id, JOB)] === job) ids.push(id);
    }
    return ids;
  }

  unit(id: number): Unit {
    const at = 3 * (id % PAGE_UNITS);
    const [key, timeLimit, seconds] = this.reals[Math.floor(id / PAGE_UNITS)].subarray(at, at + 3);
    const [runs, points, frontier, solutions] = TABLE_NAMES.map((_, t) => this.get(id, COUNTS + t));
    return {
      instance: this.instances[this.get(id, INSTANCE)],
      job: this.jobs[this.get(id, JOB)],
      key,
      position: this.get(id, POSITION),
      rank: this.get(id, RANK),
      timeLimit: timeLimit === Infinity ? null : timeLimit,
      ending: ENDINGS[this.get(id, ENDING)],
      seconds,
      runs,
      points,
      frontier,
      solutions,
    };
  }

  /** The current units that pass `filter`, in the order of the inputs. */
  current(filter: (id: number) => boolean = () => true): Int32Array {
    return new Int32Array(this.size)
      .map((_, id) => id)
      .filter((id) => this.get(id, IS_CURRENT) === 1 && filter(id))
      .sort(
        (a, b) =>
          this.get(a, POSITION) - this.get(b, POSITION) || this.get(a, RANK) - this.get(b, RANK) || a - b,
      );
  }

  /** Adds the rows of a unit to `builder`, as those of `unit`. */
  copy(id: number, unit: Unit, builder: FrameBuilder): void {
    const [runs, points, frontier, solutions] = TABLE_NAMES.map((_, t) => this.get(id, STARTS + t));
    builder.copy(unit, this.frame(this.get(id, FRAME)), { runs, points, frontier, solutions });
  }

  /** The rows that these units have in one table. Each block is valid until the next is asked for. */
  *blocks<Name extends TableName>(name: Name, ids: Int32Array, rows = BATCH_ROWS): Generator<Block> {
    const t = TABLE_NAMES.indexOf(name);
    const builder = new BlockBuilder(COLUMNS[name] as Columns<Rows[Name]>);
    // Rows that follow one another in a frame are copied together.
    let frame = NONE;
    let from = 0;
    let to = 0;
    for (const id of ids) {
      const count = this.get(id, COUNTS + t);
      if (count === 0) continue;
      if (this.get(id, FRAME) !== frame || this.get(id, STARTS + t) !== to) {
        if (frame !== NONE) builder.copy(this.frame(frame)[name], from, to);
        if (builder.length >= rows) yield builder.take();
        frame = this.get(id, FRAME);
        from = to = this.get(id, STARTS + t);
      }
      to += count;
    }
    if (frame !== NONE) builder.copy(this.frame(frame)[name], from, to);
    if (builder.length > 0) yield builder.take();
  }

  private add(unit: Unit): number {
    const id = this.size++;
    if (id % PAGE_UNITS === 0) {
      this.wholes.push(new Int32Array(PAGE_UNITS * WIDTH));
      this.reals.push(new Float64Array(PAGE_UNITS * 3));
    }
    const [replaced] = this.history(unit.instance, unit.job);
    if (replaced !== undefined) this.set(replaced, IS_CURRENT, 0);
    const previous = this.latest.get(unit.instance) ?? NONE;
    this.latest.set(unit.instance, id);
    if (!this.jobs.includes(unit.job)) this.jobs.push(unit.job);
    this.set(
      id,
      INSTANCE,
      previous === NONE ? this.instances.push(unit.instance) - 1 : this.get(previous, INSTANCE),
    );
    this.set(id, PREVIOUS, previous);
    this.set(id, JOB, this.jobs.indexOf(unit.job));
    this.set(id, ENDING, ENDINGS.indexOf(unit.ending));
    this.set(id, IS_CURRENT, 1);
    this.set(id, POSITION, unit.position);
    this.set(id, RANK, unit.rank);
    const reals = [unit.key, unit.timeLimit ?? Infinity, unit.seconds];
    this.reals[this.reals.length - 1].set(reals, 3 * (id % PAGE_UNITS));
    return id;
  }

  private frame(index: number): Frame {
    const frame = this.frames.get(index) ?? decodeFrame(this.journal.read(index));
    this.frames.delete(index);
    this.frames.set(index, frame);
    const [oldest] = this.frames.keys();
    if (this.frames.size > CACHED_FRAMES) this.frames.delete(oldest);
    return frame;
  }

  private get(id: number, field: number): number {
    return this.wholes[Math.floor(id / PAGE_UNITS)][(id % PAGE_UNITS) * WIDTH + field];
  }

  private set(id: number, field: number, value: number): void {
    this.wholes[Math.floor(id / PAGE_UNITS)][(id % PAGE_UNITS) * WIDTH + field] = value;
  }
}
