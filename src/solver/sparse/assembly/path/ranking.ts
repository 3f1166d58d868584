// A heap in the form of a tournament with 16 players a match. A change of score only marks its match, and
// the marked matches are replayed when the winner is asked for.

import { Bits } from '../bits';
import { Floats, floats, Ints, ints, record } from '../memory';

/** The score of an index that does not take part. */
export const ABSENT: f64 = -Infinity;

@unmanaged
@final
export class Ranking {
  private scores: Floats;
  private matches: i32;
  private changed: Bits;
  private list: Ints;
  /** The ranking of the matches' winners; null for the final. */
  private above: Ranking | null;

  static create(size: i32): Ranking {
    const ranking = record<Ranking>();
    const matches = max(1, (size + 15) >> 4);
    const scores = floats(matches << 4);
    for (let k = 0; k < matches << 4; k++) scores[k] = ABSENT;
    ranking.scores = scores;
    ranking.matches = matches;
    ranking.changed = Bits.create(matches);
    ranking.list = ints(matches);
    ranking.above = matches > 1 ? Ranking.create(matches) : null;
    return ranking;
  }

  @inline
  score(index: i32): f64 {
    return this.scores[index];
  }

  @inline
  set(index: i32, score: f64): void {
    if (this.scores[index] !== score) {
      this.scores[index] = score;
      this.changed.add(index >> 4);
    }
  }

  /** The index with the highest score, or -1. */
  best(): i32 {
    const above = this.replay();
    const match = above ? above.best() : 0;
    if (match < 0) return -1;
    const scores = this.scores;
    let winner = -1;
    let highest = ABSENT;
    for (let index = match << 4, end = index + 16; index < end; index++) {
      if (scores[index] > highest) {
        highest = scores[index];
        winner = index;
      }
    }
    return winner;
  }

  /** Lists the indices with a score of at least `least`, which is finite, and returns how many they are. */
  listFrom(least: f64, list: Ints): i32 {
    const above = this.replay();
    this.list[0] = 0;
    const matches = above ? above.listFrom(least, this.list) : 1;
    let count = 0;
    for (let k = 0; k < matches; k++) {
      for (let index = this.list[k] << 4, end = index + 16; index < end; index++) {
        if (this.scores[index] >= least) list[count++] = index;
      }
    }
    return count;
  }

  private replay(): Ranking | null {
    const above = this.above;
    if (!above) return null;
    const list = this.list;
    for (let k = 0, count = this.changed.drain(list, this.matches); k < count; k++) {
      const scores = this.scores.from(list[k] << 4);
      const highest = f64x2.pmax(highestOfEight(scores), highestOfEight(scores.from(8)));
      const first = f64x2.extract_lane(highest, 0);
      const second = f64x2.extract_lane(highest, 1);
      above.set(list[k], max(first, second));
    }
    return above;
  }
}

function highestOfEight(scores: Floats): v128 {
  return f64x2.pmax(f64x2.pmax(scores.pair(0), scores.pair(2)), f64x2.pmax(scores.pair(4), scores.pair(6)));
}
