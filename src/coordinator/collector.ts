// Keeps the rows of one command, in memory or in a run folder, and reuses those that the folder has already.

import type { Task } from '../../workers/chunk.ts';
import { isExternal, type Job, jobLabel } from '../../workers/jobs.ts';
import { manifestName, versionInMessage } from '../external/programs.ts';
import { rowsOf } from '../results/block.ts';
import { COLUMNS, type RunRow } from '../results/columns.ts';
import { RunFailure } from '../results/failure.ts';
import { decodeFrame, FrameBuilder, type Unit } from '../results/frame.ts';
import { MemoryJournal } from '../results/journal.ts';
import { JournalIndex } from '../results/journal-index.ts';
import type { Provenance } from '../results/manifest.ts';
import { RunFolder } from '../results/run-folder.ts';
import { type BatchOptions, type Progress, warnerOf } from './options.ts';
import { answers } from './plan.ts';

export class Collector {
  readonly journalIndex: JournalIndex;
  progress: Progress;
  provenance: Provenance;
  private readonly jobs: readonly Job[];
  private readonly options: BatchOptions;
  private readonly folder: RunFolder | null;
  /** Per unit that was in the folder at the start, whether this command reuses it as it stands. */
  private readonly isKept: Uint8Array;
  /** Reused units that are written anew, since others have replaced them or their place has changed. */
  private readonly revived = new FrameBuilder();
  /** The ranks of the jobs that are known to replace rows, and of those whose solver's version is noted. */
  private readonly replacing = new Set<number>();
  private readonly versioned = new Set<number>();
  private isOpen = true;

  constructor(jobs: readonly Job[], total: number | null, provenance: Provenance, options: BatchOptions) {
    this.jobs = jobs;
    this.provenance = provenance;
    this.options = options;
    this.folder = options.out === undefined ? null : new RunFolder(options.out, provenance);
    this.journalIndex = this.folder?.journalIndex ?? new JournalIndex(new MemoryJournal());
    this.isKept = new Uint8Array(this.journalIndex.size);
    this.progress = { done: 0, total, reused: 0, errors: 0 };
  }

  /** The tasks that the folder has no rows for. */
  *pending(tasks: Iterable<Task>): Generator<Task> {
    for (const task of tasks) {
      if (this.isKept.length > 0 && this.reuse(task)) continue;
      if (this.isKept.length > 0) this.warnIfReplaced(task);
      yield task;
    }
  }

  record(frame: Uint8Array): void {
    if (!this.isOpen) return;
    const units = this.store(frame);
    if (this.options.queue !== undefined) this.noteVersions(frame, units);
    const { done, errors } = this.progress;
    const failed = units.filter((unit) => unit.ending === 'error').length;
    this.progress = { ...this.progress, done: done + units.length, errors: errors + failed };
    this.options.onProgress?.(this.progress);
  }

  /** Awaits the work, closes the folder however it ends, and returns the ids of this command's units. */
  async collect(work: () => Promise<void>): Promise<Int32Array> {
    try {
      try {
        this.options.onProgress?.(this.progress);
        await work();
      } catch (error) {
        if (!(error instanceof RunFailure)) this.publish(false);
        throw error;
      }
      this.publish(true);
    } finally {
      this.isOpen = false;
      this.folder?.close();
    }
    this.progress = { ...this.progress, total: this.progress.done };
    this.options.onProgress?.(this.progress);
    return this.journalIndex.current((id) => id >= this.isKept.length || this.isKept[id] === 1);
  }

  private publish(complete: boolean): void {
    if (this.revived.unitCount > 0) this.store(this.revived.take());
    this.folder?.publish(complete);
  }

  private reuse({ instance, rank, key }: Task): boolean {
    const [name, { settings }] = [jobLabel(this.jobs[rank]), this.jobs[rank]];
    const { position } = instance;
    for (const [age, id] of this.journalIndex.history(instance.name, name).entries()) {
      const unit = this.journalIndex.unit(id);
      if (!answers(unit, key, settings.timeLimit, this.options.rerunTimeouts ?? false)) continue;
      const { timeLimit } = settings;
      if (age === 0 && unit.position === position && unit.rank === rank && unit.timeLimit === timeLimit)
        this.isKept[id] = 1;
      else this.journalIndex.copy(id, { ...unit, position, rank, timeLimit }, this.revived);
      if (this.revived.isFull) this.store(this.revived.take());
      const { done, total, reused, errors } = this.progress;
      this.progress = { done: done + 1, total, reused: reused + 1, errors };
      if (age > 0) this.warnIfReplaced({ instance, rank, key });
      return true;
    }
    return false;
  }

  /** Once per job. Errors, and time-outs that were asked for again, are meant to be replaced. */
  private warnIfReplaced({ instance, rank, key }: Task): void {
    if (this.replacing.has(rank)) return;
    const job = this.jobs[rank];
    const [id] = this.journalIndex.history(instance.name, jobLabel(job));
    if (id === undefined || id >= this.isKept.length) return;
    const unit = this.journalIndex.unit(id);
    const isSame = unit.key === key;
    if (unit.ending === 'error' || (isSame && unit.ending === 'time-limit' && this.options.rerunTimeouts))
      return;
    this.replacing.add(rank);
    const difference = isSame ? 'another time limit' : 'other settings, content or versions';
    const remedy =
      job.name === 'sweep' || isSame
        ? 'another folder'
        : 'another folder, or a variant such as --method penalty:L=10,';
    warnerOf(this.options)(
      `${this.options.out} holds rows of ${jobLabel(job)} from ${difference}, first for ${instance.name}. ` +
        `They are replaced, and come back if that command is repeated; ${remedy} keeps both.`,
    );
  }

  /** The workers of a queue have their own programs, whose versions only the rows tell. */
  private noteVersions(frame: Uint8Array, units: readonly Unit[]): void {
    if (!units.some(({ rank }) => !this.versioned.has(rank) && isExternal(this.jobs[rank]))) return;
    for (const [k, { message }] of rowsOf<RunRow>(decodeFrame(frame).runs, COLUMNS.runs).entries()) {
      const job = this.jobs[units[k].rank];
      const version = isExternal(job) ? versionInMessage(message) : null;
      if (version === null || !isExternal(job)) continue;
      const { versions } = this.provenance;
      this.provenance = {
        ...this.provenance,
        versions: { ...versions, [manifestName(job.solver)]: version },
      };
      this.folder?.setProvenance(this.provenance);
      this.versioned.add(units[k].rank);
    }
  }

  private store(frame: Uint8Array): Unit[] {
    return (this.folder ?? this.journalIndex).record(frame);
  }
}
