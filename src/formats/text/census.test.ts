import { describe, expect, it } from 'vitest';
import { countLpRows, countLpVariables, countMpsColumns, countMpsRows } from './census.ts';

const lines = (line) => Array.from({ length: 1000 }, (_, k) => line(k)).join('\n');

describe('a count ahead', () => {
  it('takes no label, comment or bound of an LP file for a variable or a row', () => {
    const rows = lines((k) => ` r${k} : 0 <= x${k} + y[${k}]\n + x0 <= 1e+3\n\\ note${k} = 1`);
    const text = `min\n x0\nst\n${rows}\nbounds\n${lines((k) => ` x${k} <= 1`)}\nend\n`;
    expect(countLpVariables(text)).toBeGreaterThan(1800);
    expect(countLpVariables(text)).toBeLessThanOrEqual(2000);
    expect(countLpRows(text, 0)).toBe(1000);
  });

  it('stops at the next section of an MPS file', () => {
    expect(countMpsRows(`${lines((k) => ` L r${k}`)}\nCOLUMNS\n L r 1\n`, 0)).toBe(1000);
    expect(countMpsColumns(`${lines((k) => ` x${k} a 1\n x${k} b -2`)}\nRHS\n v a 1\n`, 0)).toBe(1000);
  });
});
