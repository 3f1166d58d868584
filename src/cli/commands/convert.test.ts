import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fixturePath, outline, scratchFolder } from '../../../fixtures/reading.ts';
import { parseProblem, readProblem } from '../../formats/read.ts';
import { convertCommand } from './convert.ts';

/** What the command prints for Example 2. */
async function run(...args) {
  const output = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => output.mockRestore());
  await convertCommand().parseAsync([fixturePath('paper/example-2.lp'), ...args], { from: 'user' });
  return output.mock.calls.map(([text]) => text).join('');
}

describe('the convert command', () => {
  it('prints the formulation if no output is named', async () => {
    const text = await run('--method', 'penalty', '--L', '6', '--format', 'mps');
    expect(outline(parseProblem(text, 'a.mps'))).toMatchObject({ cost: { y: 2, g: 3 }, sets: [] });
  });

  it.each([[[]], [['--out']]])('writes the file named after %j, and reports it as JSON', async (flag) => {
    const out = scratchFolder()('a.mof.json');
    expect(JSON.parse(await run(...flag, out, '--json'))).toEqual({
      out,
      format: 'mof',
      renamed: [],
      text: null,
    });
    expect(outline(readProblem(out)).sets).toEqual([['y', 'g']]);
  });

  it('refuses two outputs, and an unknown format', async () => {
    await expect(run('a.lp', '--out', 'b.lp')).rejects.toThrow(/give the output once/);
    await expect(run('--format', 'gms')).rejects.toThrow(/format/);
  });
});
