// Numbers in sentences.

import { formatNumber } from '../statistics/number-text.ts';

export function whole(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function duration(seconds: number | null): string {
  if (seconds === null) return '-';
  return seconds < 0.9995 ? `${formatNumber(1000 * seconds, 3)} ms` : `${formatNumber(seconds, 3)} s`;
}
