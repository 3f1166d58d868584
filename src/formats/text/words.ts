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
  /** Open addressing. A slot is a hash, and one more than the number of its word. */
  private slots = new Int32Array(2 * 256);

  constructor(text: string) {
    this.text = text;
  }

  /** The number of the word from `start` up to `end`, which is new if the word is. */
  intern(start: number, end: number, hash = hashOf(this.text, start, end)): number {
    const { slots, list, text } = this;
    const mask = slots.length - 1;
    let slot = firstSlot(hash, mask);
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const word = list[slots[slot + 1] - 1];
      let same = word.length === end - start;
      for (let k = 0; same && k < word.length; k++) same = word.charCodeAt(k) === text.charCodeAt(start + k);
      if (same) return slots[slot + 1] - 1;
    }
    slots[slot] = hash;
    slots[slot + 1] = list.push(text.slice(start, end));
    if (3 * list.length > slots.length) this.grow();
    return list.length - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = firstSlot(old[from], mask);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

function firstSlot(hash: number, mask: number): number {
  return ((hash ^ (hash >>> 15)) << 1) & mask;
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
