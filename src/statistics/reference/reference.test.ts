import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { found, proved, tablesOf } from '../../../fixtures/result-rows.ts';
import { InputError } from '../../model/errors.ts';
import { stats } from '../statistics.ts';
import { readReferences } from './reference-file.ts';

const OPTIMA = '../shared/data/optima.csv';
const folder = mkdtempSync(join(tmpdir(), 'mpec-reference-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(content) {
  const file = join(folder, 'reference.csv');
  writeFileSync(file, content);
  return file;
}
const check = (content, runs, more = {}) => stats(tablesOf({ runs, ...more }), { reference: saved(content) });

describe('a reference file', () => {
  const plain = 'file,status,value\nmärkt.lp,optimal,-1234.5\nb,best-known,0.25\nc,infeasible,\n';

  it.each([
    ['plainly', plain],
    [
      'with a BOM, semicolons and decimal commas',
      '\ufeffFile;Status;Value\r\nmärkt.lp;Optimal;-1234,5\r\nb;best known;0,25\r\nc;infeasible;\r\n',
    ],
    ['in UTF-16 with tabs', Buffer.from(`\ufeff${plain.replaceAll(',', '\t')}`, 'utf16le')],
    ['in Latin-1', Buffer.from(plain, 'latin1')],
    ['with a title, a sep line and empty rows', `sep=,\nKnown optima,,\n,,\n${plain},,\n\n`],
    [
      'with thousands separators',
      'value;instance;status\n"−1.234,50";märkt.lp;\n2,5E-01;b;best_known\nN/A;c;infeasible',
    ],
    [
      'with quoted decimal commas',
      'name,optimum,status,note\n"märkt.lp","-1234,5",optimal,"a, b"\nb,"0,25",best-known\nc,,infeasible',
    ],
  ])('reads the same when saved %s', (_, content) => {
    expect(readReferences(saved(content))).toEqual([
      { name: 'märkt.lp', status: 'optimal', value: -1234.5 },
      { name: 'b', status: 'best-known', value: 0.25 },
      { name: 'c', status: 'infeasible', value: null },
    ]);
  });

  it.each(['', 'NA', 'NaN', '#N/A', '<NA>', 'missing'])(
    'takes the value %j for unknown, and warns',
    (blank) => {
      const content = `file,status,value\na,optimal,${blank}\nb,,2\nc,,${blank}\nd,unknown,\n`;
      const result = check(content, [proved('a', 'sos1', 1), proved('b', 'sos1', 3)]);
      expect(result.reference).toMatchObject({ rows: 1, matched: 1 });
      expect(result.contradictions.map(({ instance }) => instance)).toEqual(['b']);
      expect(result.warnings).toEqual([expect.stringContaining('"a" (line 2), "c" (line 4), "d" (line 5)')]);
    },
  );

  it('lets the column decide what 1.234 means', () => {
    const first = (content) => readReferences(saved(content))[0].value;
    expect(first('file;value\na;1.234\nb;0,5')).toBe(1234);
    expect(first('file;value\na;1.234\nb;0.5')).toBe(1.234);
    expect(first('file;value\na;1,234')).toBe(1.234);
    expect(first('file,value\na,1.234')).toBe(1.234);
  });

  it.each([
    ['file;value\na;1.234', /:2: the value "1.234" may be 1.234 or 1234/],
    ['file,value\na,1,5', /:2: the row has 3 fields/],
    ['file,value,note\na,1\nb,ten', /:3: the value "ten" is not a number/],
    ['file,value,status\na,1,good', /:2: the status "good"/],
    ['file,value\na,1\na,2', /:3: "a" is listed twice/],
    ['file,value\na,1\n"b,2', /:3: a quoted field/],
    ['a,1\nb,2', /:1: no header/],
    ['file,value\n', /no rows/],
  ])('refuses %j with its line', (content, message) => {
    expect(() => readReferences(saved(content))).toThrow(message);
    expect(() => readReferences(saved(content))).toThrow(InputError);
  });

  it.skipIf(!existsSync(OPTIMA))(`takes the published optima (needs ${OPTIMA})`, () => {
    const runs = [proved('comp50_05', 'sos1', 22.28351), proved('ex9.1.5', 'sos1', 7)];
    const { reference, contradictions } = stats(tablesOf({ runs }), { reference: OPTIMA });
    expect(reference.matched).toBe(2);
    expect(contradictions.map(({ instance }) => instance)).toEqual(['ex9.1.5']);
  });
});

describe('the check against a reference', () => {
  const says = (status) => ({ instance: 'a', method: 'sos1', status });

  it.each([
    ['optimal,5', proved('a', 'sos1', 5.00001), false],
    ['optimal,5', proved('a', 'sos1', 6), true],
    ['optimal,5', found('a', 'penalty', 6), false],
    ['optimal,5', found('a', 'penalty', 4), true],
    ['optimal,5', found('a', 'penalty', 4, { sense: 'max' }), false],
    ['optimal,5', says('infeasible'), true],
    ['optimal,5', says('unbounded'), true],
    ['best-known,5', proved('a', 'sos1', 4), false],
    ['best-known,5', proved('a', 'sos1', 6), true],
    ['best-known,5', says('unbounded'), false],
    ['infeasible,', says('infeasible'), false],
    ['infeasible,', found('a', 'penalty', 4), true],
    ['unbounded,', says('unbounded'), false],
    ['unbounded,', proved('a', 'sos1', 4), true],
    ['unbounded,', says('infeasible'), true],
    ['refused,', says('error'), false],
    ['refused,', proved('a', 'sos1', 4), true],
  ])('judges a run against %s (case %#)', (row, run, isFlagged) => {
    const { contradictions } = check(`file,status,value\na.lp,${row}`, [run]);
    expect(contradictions.map(({ against }) => against)).toEqual(isFlagged ? ['reference'] : []);
  });

  it('does not let a point that it excludes refute a run that agrees with it', () => {
    const { contradictions, methods } = check('file,value\na,5', [
      found('a', 'penalty', 4),
      proved('a', 'sos1', 5),
    ]);
    expect(contradictions.map(({ method }) => method)).toEqual(['penalty']);
    expect(methods.map(({ reached }) => reached.count)).toEqual([0, 1, 1]);
  });

  it('gives gaps without an exact method, and checks a sweep', () => {
    expect(check('file,value\na,5', [found('a', 'penalty', 6)]).methods[0].gap.max).toBe(0.2);
    const points = [{ L: 1, f: 3, complementary: true }];
    expect(check('file,value\na,5', [], { points }).contradictions).toMatchObject([{ method: 'sweep' }]);
  });

  it('tells files of one name apart by their folders, and warns where it cannot', () => {
    const content = 'file,value\nx/m.1.lp.gz,1\ndata\\y\\m.1.mps,2';
    const matched = check(content, [proved('x/m.1', 'sos1', 1), proved('m.1', 'sos1', 2, { family: 'y' })]);
    expect(matched).toMatchObject({ reference: { matched: 2 }, contradictions: [], warnings: [] });
    const unsure = check(content, [proved('m.1', 'sos1', 3)]);
    expect(unsure).toMatchObject({ reference: { matched: 0, ambiguous: ['m.1'] }, contradictions: [] });
    expect(unsure.warnings.join()).toMatch(/Several rows/);
  });
});
