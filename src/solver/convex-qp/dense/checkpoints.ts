import type { ActiveSet } from './active-set.ts';
import type { TableauCopy } from './tableau.ts';

/** Past this, a checkpoint keeps the point but not the tableau, and a restart from it takes more pivots. */
const MEMORY_BYTES = 256 * 2 ** 20;

interface Checkpoint {
  readonly state: Float64Array;
  /** Null until the tableau first changes, and for good if memory is short. */
  copy: TableauCopy | null;
  isCurrent: boolean;
}

/** A stack of saved states. Buffers are reused, and the tableau is copied only when it is about to change. */
export class Checkpoints {
  private readonly set: ActiveSet;
  private readonly stack: Checkpoint[] = [];
  private readonly states: Float64Array[] = [];
  private readonly copies: TableauCopy[] = [];

  constructor(set: ActiveSet) {
    this.set = set;
    set.tableau.beforeChange = (): void => this.preserve();
  }

  push(): void {
    const depth = this.stack.length;
    this.states[depth] ??= new Float64Array(this.set.state.length);
    this.states[depth].set(this.set.state);
    this.stack.push({ state: this.states[depth], copy: null, isCurrent: true });
  }

  restore(): void {
    const top = this.stack[this.stack.length - 1];
    this.set.state.set(top.state);
    if (top.isCurrent || !top.copy) return;
    this.set.tableau.load(top.copy);
    top.isCurrent = true;
  }

  drop(): void {
    this.stack.pop();
  }

  private preserve(): void {
    const { stack, copies } = this;
    const { entries, basic } = this.set.tableau;
    let first = stack.length;
    while (first > 0 && stack[first - 1].isCurrent) stack[--first].isCurrent = false;
    if (first === stack.length) return;
    if (!stack[first].copy && (first + 1) * entries.byteLength <= MEMORY_BYTES) {
      copies[first] ??= { entries: new Float64Array(entries.length), basic: new Uint8Array(basic.length) };
      copies[first].entries.set(entries);
      copies[first].basic.set(basic);
      stack[first].copy = copies[first];
    }
    for (let depth = first + 1; depth < stack.length; depth++) stack[depth].copy ??= stack[first].copy;
  }
}
