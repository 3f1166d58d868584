/** Hands out names that differ from each other and from those that are taken. */
export class UniqueNames {
  private readonly taken: Set<string>;
  private readonly nextSuffix = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  /** Takes exactly this name; false if it is taken already. */
  take(name: string): boolean {
    return this.taken.size < this.taken.add(name).size;
  }

  /** `wanted`, or if that is taken `wanted_2`, `wanted_3` and so on. */
  claim(wanted: string): string {
    let name = wanted;
    let suffix = this.nextSuffix.get(wanted) ?? 2;
    while (this.taken.has(name)) name = `${wanted}_${suffix++}`;
    if (name !== wanted) this.nextSuffix.set(wanted, suffix);
    this.taken.add(name);
    return name;
  }
}
