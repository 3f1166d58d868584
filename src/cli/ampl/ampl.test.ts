import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { hasPythonModule } from '../../../fixtures/peer-solvers.ts';
import { fixturePath, fixtureText, scratchFolder } from '../../../fixtures/reading.ts';
import { runAmpl } from './ampl.ts';

const MARKET = fixtureText('formats/market.nl');

/** Minimises -y subject to 0 <= y ⟂ 10 - 2 y >= 0 and y <= 4, which is Example 2. The second objective is y + 7. */
const EXAMPLE_2 =
  'g3 1 1 0;1 2 2 0 0;0 0 1 0;0 0;0 0 0;0 0 0 1;0 0 0 0 0;2 2;0 0;0 0 0 0 0;C0;n10;C1;n0;O0 0;n0;O1 0;n7;r;5 1 1;1 4;b;2 0;J0 1;0 -2;J1 1;0 1;G0 1;0 -1;G1 1;0 1;'.replaceAll(
    ';',
    '\n',
  );

/** The lines of the .sol file. */
async function answer(model, keywords = [], environment = {}) {
  const path = scratchFolder({ 'a.b.nl': model });
  const output = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => output.mockRestore());
  expect(await runAmpl([path('a.b'), '-AMPL', ...keywords], environment)).toBe(0);
  return readFileSync(path('a.b.sol'), 'utf8').trimEnd().split('\n');
}

/** A folder with an executable `mpec-sweep` that runs the sources. */
function withExecutable(files = {}) {
  const script = `#!/bin/sh\nexec "${process.execPath}" "${fixturePath('../dist/src/cli/main.js')}" "$@"\n`;
  const path = scratchFolder({ ...files, 'mpec-sweep': script });
  chmodSync(path('mpec-sweep'), 0o755);
  return path;
}

describe('as an AMPL solver', () => {
  it('echoes the options and the sizes, and lists the values in the order of the file', async () => {
    const lines = await answer(MARKET);
    expect(lines.slice(0, 3)).toEqual([
      expect.stringMatching(/optimal; objective 40\.(5|4999)/),
      '',
      'Options',
    ]);
    expect(lines.slice(3, -1).map(Number)).toEqual(
      [3, 1, 1, 0, 4, 0, 5, 5, -1, 5, 3, 0, 4].map((value) => expect.closeTo(value)),
    );
    expect(lines.at(-1)).toBe('objno 0 0');
  });

  it('echoes the tolerance that follows a second option of 3', async () => {
    const lines = await answer(EXAMPLE_2.replace('g3 1 1 0', 'g3 1 3 0 0.25'));
    expect(lines.slice(3, -2).map(Number)).toEqual([5, 1, 3, 0, 2, 2, 1, 1, 0.25, 0, 0]);
  });

  it.each([
    ['infeasible', EXAMPLE_2.replace('\n1 4\n', '\n0 1 4\n'), [], 200],
    ['unbounded', EXAMPLE_2.replace('5 1 1\n1 4', '3\n3'), [], 300],
    ['feasible', EXAMPLE_2.replace('\n1 4\n', '\n1 9\n'), ['method=penalty', 'L=1'], 400],
    ['not-complementary', EXAMPLE_2, ['method=relaxation'], 501],
  ])('gives %s its code', async (status, model, keywords, code) => {
    const lines = await answer(model, keywords);
    expect([lines[0], lines.at(-1)]).toEqual([expect.stringContaining(`: ${status}`), `objno 0 ${code}`]);
  });

  it('takes options from the environment, and lets the command line override them', async () => {
    const environment = { mpec_sweep_options: 'METHOD "relaxation" timelim = 9 objno 2' };
    const lines = await answer(EXAMPLE_2, ['method=sos1'], environment);
    expect([lines[0], lines.at(-1)]).toEqual(['mpec-sweep (sos1): optimal; objective 7', 'objno 1 0']);
  });

  it.each([
    ['metod=sos1', /method/],
    ['L=large', /needs a number/],
    ['time_limit', /needs a value/],
    ['objno=3', /has 2 objectives/],
  ])('refuses the option %s', async (keyword, message) => {
    await expect(answer(EXAMPLE_2, [keyword])).rejects.toThrow(message);
  });

  it('ends with code 2, a cause and no .sol file on a model outside the class', () => {
    const path = withExecutable({ 'a.nl': EXAMPLE_2.replace('n10', 'o13\nv0') });
    const { status, stderr } = spawnSync(path('mpec-sweep'), [path('a.nl'), '-AMPL'], { encoding: 'utf8' });
    expect([status, existsSync(path('a.sol'))]).toEqual([2, false]);
    expect(stderr).toMatch(/^error: .*a\.nl:13: row "row1" uses floor.*\n$/);
  });

  it.skipIf(!hasPythonModule('pyomo'))('solves pyomo.mpec models for Pyomo (needs pyomo)', () => {
    const output = execFileSync('python3', [fixturePath('pyomo-client.py'), withExecutable()('mpec-sweep')], {
      encoding: 'utf8',
    });
    expect(JSON.parse(output.slice(output.indexOf('{"sos1"')))).toEqual({
      sos1: { ending: 'optimal', f: 20 },
      penalty: { ending: 'maxIterations', f: 10 },
      projection: { ending: 'optimal', f: 1.16 },
      duals: { f: 22, duals: [0, 2.5, 5.5], 'claims optimal': false, 'says feasible': true },
      curved: { ending: 'optimal', f: 0 },
      set: { ending: 'optimal', f: 6 },
      infeasible: { ending: 'infeasible' },
    });
  });
});
