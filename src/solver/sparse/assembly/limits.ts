import { Work } from './state';

export declare function outOfTime(): bool;

const PIVOTS_BETWEEN_CLOCKS = 16;

let lastPivot = 0;

export function allowPivots(count: i32): void {
  lastPivot = Work.pivots + count;
}

export function mustStop(): bool {
  return lastPivot - Work.pivots <= 0 || ((Work.pivots + 1) % PIVOTS_BETWEEN_CLOCKS === 0 && outOfTime());
}
