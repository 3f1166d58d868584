// A triangular factor that can grow by a line and shrink again, with hypersparse solves in both
// directions (Hall and McKinnon 2005). Its indices are slots: the pivots, in order.

import { Bits, wordsFor } from '../bits';
import { Entries, Floats, fillInts, floats, Ints, ints, Lines, record } from '../memory';

/** A smaller entry of a solve is dropped. */
export const TINY: f64 = 1e-14;

/** A vector at full length, with the set of the places that may not be zero. */
@unmanaged
@final
export class Scattered {
  value: Floats;
  places: Bits;

  static create(size: i32): Scattered {
    const vector = record<Scattered>();
    vector.value = floats(size);
    vector.places = Bits.create(size);
    return vector;
  }

  @inline
  add(index: i32, amount: f64): void {
    this.value[index] += amount;
    this.places.add(index);
  }

  /** Adds `factor` times line `line`. */
  @inline
  addLine(lines: Lines, line: i32, factor: f64): void {
    const target = this.value;
    const places = this.places;
    const index = lines.entries.index;
    const value = lines.entries.value;
    for (let at = lines.start[line], end = lines.start[line + 1]; at < end; at++) {
      const k = index[at];
      target[k] += factor * value[at];
      places.add(k);
    }
  }

  /** Empties the vector into `packed`, with index k as `names[k]`. A negative name drops the entry. */
  drain(packed: Entries, names: Ints, size: i32): void {
    const value = this.value;
    const places = this.places;
    const packedIndex = packed.index;
    const packedValue = packed.value;
    const end = wordsFor(size);
    let count = 0;
    for (let at = places.nextWord(0, end); at < end; at = places.nextWord(at + 1, end)) {
      for (let word = places.word(at); word !== 0; word &= word - 1) {
        const k = (at << 6) + (ctz(word) as i32);
        const entry = value[k];
        const name = names[k];
        value[k] = 0;
        packedIndex[count] = name;
        packedValue[count] = entry;
        count += i32(entry !== 0) & i32(name >= 0);
      }
      places.setWord(at, 0);
    }
    packed.count = count;
  }
}

@unmanaged
@final
export class Triangle {
  /** Per slot, the inverse of its diagonal entry. Zero takes the slot out of the solves. */
  inverse: Floats;
  /** Per slot of the last factorisation, its entries towards later slots. */
  upward: Lines;
  /** Per slot, its entries towards earlier slots: the transpose, and then the added lines. */
  downward: Lines;
  /** Entries of added lines that solves have passed: what the updates have cost. */
  detours: f64;
  /** The added entries once more, chained by the earlier slot: the added slot and the value. */
  private links: Entries;
  /** Per link, in `index`, the link before it in its chain, or -1. */
  private chain: Entries;
  private lastLink: Ints;
  private factorised: i32;
  private slots: i32;

  static create(slots: i32, capacity: i32): Triangle {
    const triangle = record<Triangle>();
    triangle.inverse = floats(slots);
    triangle.upward = Lines.create(slots, capacity);
    triangle.downward = Lines.create(slots, 2 * capacity);
    triangle.links = Entries.create(capacity);
    triangle.chain = Entries.create(capacity);
    triangle.lastLink = ints(slots);
    return triangle;
  }

  /** Call when `upward` and `inverse` hold a factorisation. */
  complete(slots: i32): void {
    this.downward.transpose(this.upward, slots, slots);
    fillInts(this.lastLink, -1, slots);
    this.links.count = 0;
    this.chain.count = 0;
    this.factorised = slots;
    this.slots = slots;
    this.detours = 0;
  }

  /** Adds a last slot, whose line is `factor` times `line` without the slot `skipped`. */
  addSlot(line: Entries, factor: f64, skipped: i32, inverse: f64): void {
    const slot = this.slots++;
    const entries = this.downward.entries;
    const links = this.links;
    const lastLink = this.lastLink;
    entries.reserve(line.count);
    links.reserve(line.count);
    this.chain.reserve(line.count);
    const before = this.chain.index;
    for (let at = 0, count = line.count; at < count; at++) {
      const k = line.index[at];
      if (k === skipped) continue;
      const value = factor * line.value[at];
      entries.append(k, value);
      before[links.count] = lastLink[k];
      lastLink[k] = links.count;
      links.append(slot, value);
    }
    this.chain.count = links.count;
    this.downward.start[slot + 1] = entries.count;
    this.upward.start[slot + 1] = this.upward.start[slot];
    this.inverse[slot] = inverse;
    lastLink[slot] = -1;
  }

  removeSlot(): void {
    const entries = this.downward.entries;
    const first = this.downward.start[--this.slots];
    while (entries.count > first) {
      this.lastLink[entries.index[--entries.count]] = this.chain.index[--this.links.count];
    }
    this.chain.count = this.links.count;
  }

  /** Solves from the first slot to the last, in place. */
  solveUpward(vector: Scattered): void {
    const x = vector.value;
    const places = vector.places;
    const inverse = this.inverse;
    const start = this.upward.start;
    const index = this.upward.entries.index;
    const value = this.upward.entries.value;
    const lastLink = this.lastLink;
    const before = this.chain.index;
    const linkSlot = this.links.index;
    const linkValue = this.links.value;
    const words = wordsFor(this.slots);
    let detours = 0;
    for (let at = places.nextWord(0, words); at < words; at = places.nextWord(at + 1, words)) {
      for (let word = places.word(at); word !== 0; ) {
        const bit = ctz(word);
        const slot = (at << 6) + (bit as i32);
        const solved = x[slot] * inverse[slot];
        if (solved !== 0 && abs(x[slot]) > TINY) {
          x[slot] = solved;
          for (let k = start[slot], end = start[slot + 1]; k < end; k++) {
            const later = index[k];
            x[later] -= solved * value[k];
            places.add(later);
          }
          for (let link = lastLink[slot]; link >= 0; link = before[link], detours++) {
            const later = linkSlot[link];
            x[later] -= solved * linkValue[link];
            places.add(later);
          }
        } else x[slot] = 0;
        word = places.word(at) & (~(1 as u64) << bit);
      }
    }
    this.detours += detours;
  }

  /** Solves with the transpose, from the last slot to the first, in place. */
  solveDownward(vector: Scattered): void {
    const x = vector.value;
    const places = vector.places;
    const inverse = this.inverse;
    const start = this.downward.start;
    const index = this.downward.entries.index;
    const value = this.downward.entries.value;
    const factorised = this.factorised;
    let detours = 0;
    for (let at = places.previousWord(wordsFor(this.slots) - 1); at >= 0; at = places.previousWord(at - 1)) {
      for (let word = places.word(at); word !== 0; ) {
        const bit = 63 - clz(word);
        const slot = (at << 6) + (bit as i32);
        const solved = x[slot] * inverse[slot];
        if (solved !== 0 && abs(x[slot]) > TINY) {
          x[slot] = solved;
          const end = start[slot + 1];
          if (slot >= factorised) detours += end - start[slot];
          for (let k = start[slot]; k < end; k++) {
            const earlier = index[k];
            x[earlier] -= solved * value[k];
            places.add(earlier);
          }
        } else x[slot] = 0;
        word = places.word(at) & (((1 as u64) << bit) - 1);
      }
    }
    this.detours += detours;
  }
}
