// Sets of indices as bitmaps. Adding costs one instruction, the members come out in order, and a scan
// passes 512 absent ones at a step. That makes solves hypersparse without a depth-first search.

import { Ints, take } from './memory';

/** The words of 64 bits that hold `size` indices. */
export function wordsFor(size: i32): i32 {
  return (size + 63) >> 6;
}

@unmanaged
@final
export class Bits {
  static create(size: i32): Bits {
    // Scans read up to eight words past either end.
    return changetype<Bits>(take(((wordsFor(size) + 16) as u64) << 3) + 64);
  }

  @inline
  word(at: i32): u64 {
    return load<u64>(changetype<usize>(this) + ((at as usize) << 3));
  }

  @inline
  setWord(at: i32, word: u64): void {
    store<u64>(changetype<usize>(this) + ((at as usize) << 3), word);
  }

  @inline
  add(index: i32): void {
    this.setWord(index >> 6, this.word(index >> 6) | ((1 as u64) << (index as u64)));
  }

  @inline
  has(index: i32): bool {
    return ((this.word(index >> 6) >> (index as u64)) & 1) !== 0;
  }

  @inline
  toggle(index: i32): void {
    this.setWord(index >> 6, this.word(index >> 6) ^ ((1 as u64) << (index as u64)));
  }

  addAll(size: i32): void {
    memory.fill(changetype<usize>(this), 255, ((size >> 6) as usize) << 3);
    for (let index = size & ~63; index < size; index++) this.add(index);
  }

  /** The first word from `at` on that is not empty, or at least `end`. */
  @inline
  nextWord(at: i32, end: i32): i32 {
    if (this.word(at) === 0) {
      while (at < end && this.areEightEmpty(at)) at += 8;
      while (at < end && this.word(at) === 0) at++;
    }
    return at;
  }

  /** The last word up to `at` that is not empty, or a negative number. */
  @inline
  previousWord(at: i32): i32 {
    if (this.word(at) === 0) {
      while (at >= 0 && this.areEightEmpty(at - 7)) at -= 8;
      while (at >= 0 && this.word(at) === 0) at--;
    }
    return at;
  }

  /** Moves the members of `other`, all below `size`, here. */
  absorb(other: Bits, size: i32): void {
    const end = wordsFor(size);
    for (let at = other.nextWord(0, end); at < end; at = other.nextWord(at + 1, end)) {
      this.setWord(at, this.word(at) | other.word(at));
      other.setWord(at, 0);
    }
  }

  /** Moves the members, all below `size`, to `list`, and returns how many they are. */
  drain(list: Ints, size: i32): i32 {
    return this.toList(list, size, 0);
  }

  /** As `drain`, but the members stay. */
  list(list: Ints, size: i32): i32 {
    return this.toList(list, size, ~(0 as u64));
  }

  private toList(list: Ints, size: i32, kept: u64): i32 {
    const end = wordsFor(size);
    let count = 0;
    for (let at = this.nextWord(0, end); at < end; at = this.nextWord(at + 1, end)) {
      for (let word = this.word(at); word !== 0; word &= word - 1)
        list[count++] = (at << 6) + (ctz(word) as i32);
      this.setWord(at, this.word(at) & kept);
    }
    return count;
  }

  @inline
  private areEightEmpty(at: i32): bool {
    const address = changetype<usize>(this) + ((at as usize) << 3);
    const first = v128.or(v128.load(address), v128.load(address, 16));
    return !v128.any_true(v128.or(first, v128.or(v128.load(address, 32), v128.load(address, 48))));
  }
}
