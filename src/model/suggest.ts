/** The message for a name that is none of `known`, with the nearest of them if one is near. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const distances = known.map((other) => editDistance(name.toLowerCase().slice(0, 100), other.toLowerCase()));
  const least = Math.min(...distances);
  const nearest =
    least <= Math.max(2, name.length / 3)
      ? known[distances.indexOf(least)]
      : known.find((other) => name !== '' && other.startsWith(name));
  const suggestion = nearest === undefined ? '' : ` Did you mean ${nearest}?`;
  return `unknown ${kind} "${name}".${suggestion} The ${kind}s are ${known.join(', ')}.`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}
