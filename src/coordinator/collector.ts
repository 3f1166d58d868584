// Keeps the rows of one command, in memory or in a run folder, and reuses those that the folder has already.

import type { Task } from '../../workers/chunk.ts';
import type { Job } from '../../workers/jobs.ts';
import { RunFailure } from '../results/failure.ts';
import { FrameBuilder, type Unit } from '../results/frame.ts';
import { MemoryJournal } from '../results/journal.ts';
import { JournalIndex } from '../results/journal-index.ts';
import type { Provenance } from '../results/manifest.ts';
import { RunFolder } from '../results/run-folder.ts';
import type { BatchOptions, Progress } from './options.ts';
import { answers } from './plan.ts';

export class Collector {
  readonly journalIndex: JournalIndex;
  progress: Progress;
  private readonly jobs: readonly Job[];
  private readonly options: BatchOptions;
  private readonly folder: RunFolder | null;
  /** Per unit that was in the folder at the start, whether this command reuses it as it stands. */
  private readonly isKept: Uint8Array;
  /** Reused units that are written anew, since others have replaced them or their place has changed. */
  private readonly revived = new FrameBuilder();
  private isOpen = true;

  constructor(jobs: readonly Job[], total: number | null, provenance: Provenance, options: BatchOptions) {
    this.jobs = jobs;
    this.options = options;
    this.folder = options.out === undefined ? null : new RunFolder(options.out, provenance);
    this.journalIndex = this.folder?.journalIndex ?? new JournalIndex(new MemoryJournal());
    this.isKept = new Uint8Array(this.journalIndex.size);
    this.progress = { done: 0, total, reused: 0, errors: 0 };
  }

  /** The tasks that the folder has no rows for. */
  *pending(tasks: Iterable<Task>): Generator<Task> {
    for (const task of tasks) {
      if (this.isKept.length === 0 || !this.reuse(task)) yield task;
    }
  }

  record(frame: Uint8Array): void {
    if (!this.isOpen) return;
    const units = this.store(frame);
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
    const { name, settings } = this.jobs[rank];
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
      return true;
    }
    return false;
  }

  private store(frame: Uint8Array): Unit[] {
    return (this.folder ?? this.journalIndex).record(frame);
  }
}
