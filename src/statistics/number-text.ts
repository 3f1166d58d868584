/** A number for a reader: `digits` significant digits without trailing zeros, and whole numbers in full. */
export function formatNumber(value: number | null, digits = 6): string {
  if (value === null || Number.isNaN(value)) return '';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '-∞';
  const size = Math.abs(value);
  if (size >= 10 ** digits && size < 1e10) return String(Math.round(value));
  const rounded = Number(value.toPrecision(digits));
  return size > 0 && (size < 1e-4 || size >= 1e10)
    ? rounded.toExponential().replace('e+', 'e')
    : String(rounded);
}

/** Never rounds to 0 % or 100 % what is neither. */
export function percent(share: number): string {
  const digits = share < 1 && share >= 0.995 ? Math.ceil(-Math.log10(1 - share)) + 1 : 2;
  return `${formatNumber(100 * share, digits)}\u00a0%`;
}
