// Reads Arrow columns straight from their buffers into typed arrays. No row becomes an object, and no
// text is decoded until it is shown.

import type { Data, Table } from 'apache-arrow';
import { ABSENT } from '../results/block.ts';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** The rows of several tables with one schema, one after the other. */
export class ColumnReader {
  readonly length: number;
  private readonly tables: readonly Table[];

  constructor(tables: readonly Table[]) {
    this.tables = tables;
    this.length = tables.reduce((total, table) => total + table.numRows, 0);
  }

  /** NaN where absent. */
  numbers(name: string): Float64Array {
    const values = new Float64Array(this.length);
    this.forEachChunk(name, (data, start) => {
      if (data.nullCount === data.length) values.fill(Number.NaN, start, start + data.length);
      else if (data.nullCount === 0) values.set(data.values.subarray(0, data.length), start);
      else copyPresent(data, values, start);
    });
    return values;
  }

  /** 1, 0 or ABSENT. */
  flags(name: string): Int8Array {
    const flags = new Int8Array(this.length);
    this.forEachChunk(name, (data, start) => {
      const { values, nullBitmap, offset, length } = data;
      const hasNulls = data.nullCount > 0;
      for (let i = 0; i < length; i++) {
        flags[start + i] = hasNulls && !bit(nullBitmap, offset + i) ? ABSENT : bit(values, offset + i);
      }
    });
    return flags;
  }

  /** The code of each row's text in `dictionary`; an absent text is the empty one. `rows` must ascend. */
  codes(name: string, dictionary: Dictionary, rows?: ArrayLike<number>): Int32Array {
    const codes = new Int32Array(rows?.length ?? this.length);
    let next = 0;
    this.forEachChunk(name, ({ values, valueOffsets, length }, start) => {
      const view = new DataView(values.buffer, values.byteOffset, values.byteLength);
      for (; next < codes.length; next++) {
        const i = (rows ? rows[next] : next) - start;
        if (i >= length) return;
        codes[next] = dictionary.code(view, valueOffsets[i], valueOffsets[i + 1]);
      }
    });
    return codes;
  }

  /** The position of each row's text in `labels`, or ABSENT. */
  choices(name: string, labels: readonly string[]): Int8Array {
    const dictionary = new Dictionary();
    const codes = this.codes(name, dictionary);
    const positions = dictionary.texts().map((text) => labels.indexOf(text));
    const choices = new Int8Array(codes.length);
    for (let i = 0; i < codes.length; i++) choices[i] = positions[codes[i]];
    return choices;
  }

  text(name: string, row: number): string | null {
    let rest = row;
    for (const table of this.tables) {
      if (rest < table.numRows) return table.getChild(name)?.get(rest) ?? null;
      rest -= table.numRows;
    }
    return null;
  }

  private forEachChunk(name: string, visit: (data: Data, start: number) => void): void {
    let start = 0;
    for (const table of this.tables) {
      const column = table.schema.names.indexOf(name);
      for (const batch of table.batches) {
        if (batch.numRows > 0) visit(batch.data.children[column], start);
        start += batch.numRows;
      }
    }
  }
}

/** Numbers distinct UTF-8 texts in the order in which they first appear. */
export class Dictionary {
  private slots = new Int32Array(64).fill(ABSENT);
  private readonly hashes: number[] = [];
  private readonly views: DataView[] = [];
  private readonly starts: number[] = [];
  private readonly lengths: number[] = [];
  private latest = ABSENT;

  get size(): number {
    return this.hashes.length;
  }

  code(view: DataView, from: number, to: number): number {
    if (this.latest !== ABSENT && this.holds(this.latest, view, from, to)) return this.latest;
    const hash = hashOf(view, from, to);
    const mask = this.slots.length - 1;
    let slot = hash & mask;
    for (; this.slots[slot] !== ABSENT; slot = (slot + 1) & mask) {
      this.latest = this.slots[slot];
      if (this.hashes[this.latest] === hash && this.holds(this.latest, view, from, to)) return this.latest;
    }
    this.latest = this.size;
    this.slots[slot] = this.latest;
    this.hashes.push(hash);
    this.views.push(view);
    this.starts.push(from);
    this.lengths.push(to - from);
    if (2 * this.size > mask) this.grow();
    return this.latest;
  }

  text(code: number): string {
    const { buffer, byteOffset } = this.views[code];
    return decoder.decode(new Uint8Array(buffer, byteOffset + this.starts[code], this.lengths[code]));
  }

  texts(): string[] {
    return this.hashes.map((_, code) => this.text(code));
  }

  /** From the end, where the names of a batch differ. */
  private holds(code: number, view: DataView, from: number, to: number): boolean {
    let rest = to - from;
    if (this.lengths[code] !== rest) return false;
    const own = this.views[code];
    const start = this.starts[code];
    for (; rest >= 4; rest -= 4) {
      if (own.getInt32(start + rest - 4, true) !== view.getInt32(from + rest - 4, true)) return false;
    }
    for (; rest > 0; rest--)
      if (own.getUint8(start + rest - 1) !== view.getUint8(from + rest - 1)) return false;
    return true;
  }

  private grow(): void {
    this.slots = new Int32Array(4 * this.slots.length).fill(ABSENT);
    const mask = this.slots.length - 1;
    for (let code = 0; code < this.size; code++) {
      let slot = this.hashes[code] & mask;
      while (this.slots[slot] !== ABSENT) slot = (slot + 1) & mask;
      this.slots[slot] = code;
    }
  }
}

function hashOf(view: DataView, from: number, to: number): number {
  let hash = to - from;
  let at = from;
  for (; at + 4 <= to; at += 4) hash = mix(hash, view.getInt32(at, true));
  for (; at < to; at++) hash = mix(hash, view.getUint8(at));
  return mix(hash, 0) >>> 2;
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function copyPresent(
  { values, nullBitmap, offset, length }: Data,
  target: Float64Array,
  start: number,
): void {
  for (let i = 0; i < length; i++) target[start + i] = bit(nullBitmap, offset + i) ? values[i] : Number.NaN;
}

function bit(bits: Uint8Array, index: number): number {
  return (bits[index >> 3] >> (index & 7)) & 1;
}
