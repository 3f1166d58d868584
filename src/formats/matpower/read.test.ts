import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { refusal } from '../../../fixtures/reading.ts';
import { InputError } from '../../model/errors.ts';
import { Source } from '../text/source.ts';
import { parsePowerGrid } from './read.ts';

const TEXT = readFileSync('fixtures/formats/awkward-grid.m', 'utf8');
const parse = (content) => parsePowerGrid(new Source('case.m', Buffer.from(content)));

describe('a MATPOWER case', () => {
  it('keeps what is in service, in the terms of a DC network', () => {
    const { buses, units, lines } = parse(TEXT);
    expect(buses.map(({ name, load }) => `${name}:${load}`).join(' ')).toBe(
      '10:0 20:82 30:120 40:-5 50:25 60:7 80:0',
    );
    expect(units.map(({ name, capacity }) => `${name}:${capacity}`).join(' ')).toBe(
      '1:210 2:90 5:-15 6:null',
    );
    expect(units[0].cost.points.flat()).toEqual([0, 0, 70, 700, 210, 3500]);
    expect(units[1].cost).toEqual({ coefficients: [0.05, 30, 100] });
    expect(lines.map(({ name, limit }) => `${name}:${limit}`).join(' ')).toBe('1:null 2:70 3:150 5:60');
    expect(lines[1]).toMatchObject({
      from: 10,
      to: 30,
      reactance: 0.0025,
      shift: expect.closeTo(0.05236, 5),
    });
  });

  it.each([
    ['gzipped', (text) => gzipSync(text)],
    ['as UTF-16 with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['as Latin-1', (text) => Buffer.from(text, 'latin1')],
    ['with commas', (text) => text.replace(/(?<=\S)\t/g, ',')],
    ['without semicolons', (text) => text.replaceAll(';\n', '\n')],
    ['with each table on one line', (text) => text.replace(/(?<=[;[])\n(?=[\t\]])/g, ' ')],
    ['with continued lines', (text) => text.replaceAll('\tInf\t-', " ... it's [continued\n Inf -")],
    ['with comments after rows', (text) => text.replaceAll('0.9;', "0.9; # the bus's [1] 2;")],
    ['with a block comment', (text) => `${text}%{\nmpc.baseMVA = 1;\n%}\n`],
    ['under another name', (text) => text.replaceAll('mpc', 'grid')],
    ['as a script', (text) => text.replace(/^function.*/, 'mpc = struct();')],
    ['in version 1', (text) => text.replace('mpc =', '[baseMVA, bus, gen, branch] =').replaceAll('mpc.', '')],
    ['with arithmetic where nothing is needed', (text) => text.replaceAll('230', '400/sqrt(3)')],
    ['without the padding of cost curves', (text) => text.replace('100\t0\t0\t0;', '100;')],
  ])('reads the same %s', (_, save) => {
    expect(Buffer.from(save(TEXT))).not.toEqual(Buffer.from(TEXT));
    expect(parse(save(TEXT))).toEqual(parse(TEXT));
  });

  it.each([
    ['code that changes a table', /$/, 'mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;', 52, 'savecase'],
    ['code that changes the case', /$/, 'mpc = scale_load(2, mpc);', 52, 'savecase'],
    ['a scaled table', '0.9;\n];', '0.9;\n] / 2;', 8, 'savecase'],
    ['a condition', /$/, 'if a == 1', 52, 'expected a table'],
    ['a DC line', /$/, 'mpc.dcline = [10 40 1 5];', 52, 'DC lines'],
    ['a decimal comma', '80.5', '80,5', 10, 'decimals with a point'],
    ['arithmetic in a load', '80.5', '161/2', 10, 'PD is "161/2"'],
    ['a short row', '30\t1\t120\t0', '30\t1\t120', 11, 'the row has 12 entries'],
    ['a repeated bus', '80\t1\t0', '60\t1\t0', 16, 'bus 60 is listed twice'],
    ['an unknown bus', '20\t30\t0', '20\t31\t0', 34, 'T_BUS is 31'],
    ['a negative limit', '150', '-150', 34, 'RATE_A is -150'],
    ['a falling cost curve', '70\t700', '270\t700', 42, 'must rise'],
    ['a missing cost', '\t2\t0\t0\t2\t22\t0\t0\t0\t0\t0;\n', '', 42, '6 rows for 7 units'],
    ['a file that is cut short', /\t30\t70[^$]*/, '', 31, 'never closed'],
    ['a missing table', 'mpc.branch', 'mpc.other', null, 'no mpc.branch'],
  ])('refuses %s, at its line', (_, old, replacement, line, reason) => {
    const error = refusal(() => parse(TEXT.replace(old, replacement)));
    expect([error.line, error.reason]).toEqual([line, expect.stringContaining(reason)]);
  });

  it('is read or refused after any small damage', () => {
    const damage = fc.tuple(
      fc.nat(TEXT.length),
      fc.nat(30),
      fc.constantFrom('', '[', ']', "'", '...', '-', '1e999', '='),
    );
    const isHandled = ([at, length, text]) => {
      try {
        const grid = parse(TEXT.slice(0, at) + text + TEXT.slice(at + length));
        expect(JSON.parse(JSON.stringify(grid))).toEqual(grid);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    };
    fc.assert(fc.property(fc.noBias(damage), isHandled), { seed: 1, numRuns: 300 });
  });
});
