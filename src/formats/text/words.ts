import { ASCII } from './text.ts';

/** A slot's low bits hold one more than a word's number, which the limits keep within them. */
const NUMBER_BITS = 2 ** 23 - 1;
/** What is kept of each word: its hash, and the start and the length of its first use. */
const START = 1;
const LENGTH = 2;
const FACTS = 3;

/** One step of the FNV-1a hash, which a scanner takes for each character as it passes. */
export function hashStep(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x01000193);
}

export function hashOf(text: string, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = hashStep(hash, text.charCodeAt(at));
  return hash;
}

/**
 * Numbers the distinct words of a text. A Map would need a new string for every use of a word, and a large
 * model has millions of uses.
 */
export class Words {
  /** By number. */
  readonly list: string[] = [];
  private readonly text: string;
  private readonly codes: Uint8Array;
  /** Open addressing. The time goes into cache misses, so a slot is small: a number, and the top of a hash. */
  private slots = new Int32Array(256);
  private facts = new Int32Array(FACTS * 256);

  /** `codes` are the text's `asciiCodes`. */
  constructor(text: string, codes: Uint8Array) {
    this.text = text;
    this.codes = codes;
  }

  /** The number of the word from `start` up to `end`, which is new if the word is. */
  intern(start: number, end: number, hash = hashOf(this.text, start, end)): number {
    const { slots, facts, list } = this;
    const mask = slots.length - 1;
    let slot = firstSlot(hash, mask);
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (((slots[slot] ^ hash) & ~NUMBER_BITS) !== 0) continue;
      const word = (slots[slot] & NUMBER_BITS) - 1;
      if (
        facts[FACTS * word + LENGTH] === end - start &&
        this.isSame(facts[FACTS * word + START], start, end - start)
      )
        return word;
    }
    const word = list.push(this.text.slice(start, end)) - 1;
    slots[slot] = (hash & ~NUMBER_BITS) | (word + 1);
    facts[FACTS * word] = hash;
    facts[FACTS * word + START] = start;
    facts[FACTS * word + LENGTH] = end - start;
    if (4 * list.length > 3 * slots.length) this.grow();
    return word;
  }

  private isSame(first: number, second: number, length: number): boolean {
    const { codes, text } = this;
    for (let k = 0; k < length; k++) {
      const code = codes[first + k];
      if (code !== codes[second + k] || (code === ASCII && text[first + k] !== text[second + k]))
        return false;
    }
    return true;
  }

  private grow(): void {
    const slots = new Int32Array(2 * this.slots.length);
    const facts = new Int32Array(FACTS * slots.length);
    facts.set(this.facts);
    const mask = slots.length - 1;
    for (let word = 0; word < this.list.length; word++) {
      const hash = facts[FACTS * word];
      let slot = firstSlot(hash, mask);
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = (hash & ~NUMBER_BITS) | (word + 1);
    }
    this.slots = slots;
    this.facts = facts;
  }
}

function firstSlot(hash: number, mask: number): number {
  return (hash ^ (hash >>> 15)) & mask;
}

/** A whole number for each word, and -1 until one is set. */
export class WordValues {
  private values = new Int32Array(256);

  get(word: number): number {
    return word >= 0 && word < this.values.length ? this.values[word] - 1 : -1;
  }

  set(word: number, value: number): void {
    if (word >= this.values.length) {
      const larger = new Int32Array(2 * word);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[word] = value + 1;
  }
}
