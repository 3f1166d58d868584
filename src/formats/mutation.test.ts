import { basename } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toBinaryNl } from '../../fixtures/binary-nl.ts';
import { fixturePath, fixtureText } from '../../fixtures/reading.ts';
import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import { validateProblem } from '../model/validate.ts';
import { parseAux } from './bilevel/aux-file.ts';
import { applyAux } from './bilevel/read.ts';
import { readMps } from './mps/read.ts';
import { parseProblem } from './read.ts';
import { Source } from './text/source.ts';

const WORDS = [
  ...[
    '',
    '\n',
    ' ',
    '0',
    '-1',
    '1.5',
    '2147483648',
    '1e999',
    '-1e30',
    'NaN',
    'inf',
    'null',
    '__proto__',
    '\0',
    '\xff',
  ],
  ...[
    '[',
    ']',
    '{',
    '}',
    '"',
    ':',
    '::',
    '*',
    '^',
    '=',
    'S1',
    'o2',
    'o54',
    'v5',
    'End',
    'ENDATA',
    'RHS',
    '@VARSBEGIN',
  ],
];

const edit = fc.record({
  kind: fc.constantFrom('replace', 'insert', 'copy', 'cut', 'byte'),
  at: fc.noBias(fc.nat(9999)),
  from: fc.noBias(fc.nat(9999)),
  word: fc.constantFrom(...WORDS),
});

/** Edits whole words and single bytes. Latin-1 keeps one character a byte, so it serves for binary files too. */
function mutate(bytes, edits) {
  const pieces = bytes.toString('latin1').match(/[\w.]+|[^\w.]/g);
  for (const { kind, at, from, word } of edits) {
    const [here, there] = [at % pieces.length, from % pieces.length];
    if (kind === 'cut') pieces.splice(here, 1 + (from % 12));
    else if (kind === 'copy') pieces.splice(here, 0, ...pieces.slice(there, there + 1 + (at % 12)));
    else if (kind === 'byte') pieces[here] = String.fromCharCode(from % 256) + pieces[here].slice(1);
    else pieces.splice(here, kind === 'replace' ? 1 : 0, word);
  }
  return Buffer.from(pieces.join(''), 'latin1');
}

const market = readMps(Source.open(fixturePath('formats/market.mps')));
const readAux = (bytes) => {
  const source = new Source('a.aux', bytes);
  return applyAux(market, parseAux(source), { model: source, aux: source }, {});
};

const CASES = [
  ...['market.lp', 'market.mps', 'market.nl', 'market.mof.json', 'two-pairs.dat'].map((name) => [
    name,
    Buffer.from(fixtureText(`formats/${name}`)),
    (bytes) => parseProblem(bytes, basename(name)),
  ]),
  ['binary .nl', toBinaryNl(fixtureText('formats/market.nl')), (bytes) => parseProblem(bytes, 'a.nl')],
  ['aux by position', Buffer.from('N 2\nM 2\nLC 0\nLC 1\nLR 0\nLR 1\nLO 1\nLO -2\nOS -1\n'), readAux],
  [
    'aux by name',
    Buffer.from(
      '@NUMVARS\n1\n@NUMCONSTRS\n1\n@VARSBEGIN\nmake 1\n@VARSEND\n@CONSTRSBEGIN\nband\n@CONSTRSEND\n@NAME\na\n',
    ),
    readAux,
  ],
];

describe('a damaged file gives a valid model or an error that names it', () => {
  it.each(CASES)('%s', (_, bytes, read) => {
    const outcomes = { read: 0, refused: 0 };
    const check = (edits) => {
      let problem: Problem;
      try {
        problem = read(mutate(bytes, edits));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.file).not.toBeNull();
        expect(error.reason).not.toMatch(/undefined|\n/);
        outcomes.refused++;
        return;
      }
      validateProblem(problem);
      outcomes.read++;
    };
    fc.assert(fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), check), { seed: 1, numRuns: 1500 });
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(20);
  });
});
