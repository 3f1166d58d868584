import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratch, timeless } from '../../fixtures/batches.ts';
import { rowsOf } from './block.ts';
import { COLUMNS, TABLE_NAMES } from './columns.ts';
import { FrameBuilder } from './frame.ts';
import { MemoryJournal } from './journal.ts';
import { JournalIndex } from './journal-index.ts';
import { openRun } from './open-run.ts';
import { tableOfBlocks } from './schemas.ts';

const FIXTURE = 'fixtures/run-v1';

function copyOfFixture() {
  const folder = scratch();
  cpSync(FIXTURE, folder, { recursive: true });
  return folder;
}

describe('a run folder of format version 1', () => {
  it("opens, with the paper's results", () => {
    const run = openRun(FIXTURE);
    const { runs, points, frontier, solutions } = timeless(run);
    expect(run.manifest).toMatchObject({ formatVersion: 1, complete: true, command: 'compare' });
    expect(runs.filter((row) => row.method === 'sos1').map((row) => row.objective)).toEqual([0, 0, -20]);
    expect(points.map((row) => row.f)).toEqual([0, 3, 6]);
    expect(
      frontier
        .filter((row) => row.kind === 'segment')
        .slice(0, 3)
        .map((row) => row.complementary),
    ).toEqual(['all', 'none', 'all']);
    expect(solutions).toContainEqual({ instance: 'example-3', method: 'sos1', variable: 'x3', value: 20 });
  });

  it('has a journal that gives the same tables', () => {
    const folder = copyOfFixture();
    for (const name of TABLE_NAMES) rmSync(join(folder, `${name}.arrow`));
    expect(timeless(openRun(folder))).toEqual(timeless(openRun(FIXTURE)));
  });

  it('is refused by name if a table is cut short, or the format is a later one', () => {
    const folder = copyOfFixture();
    truncateSync(join(folder, 'runs.arrow'), 900);
    expect(() => openRun(folder).runs).toThrow(/runs\.arrow.*cut short/);
    const manifest = join(folder, 'manifest.json');
    writeFileSync(
      manifest,
      JSON.stringify({ ...JSON.parse(readFileSync(manifest, 'utf8')), formatVersion: 2 }),
    );
    expect(() => openRun(folder)).toThrow(/format version 2/);
  });
});

describe('a index', () => {
  const cells = {
    number: fc.double({ noNaN: true, noDefaultInfinity: true }),
    count: fc.nat(),
    flag: fc.boolean(),
    text: fc.string({ minLength: 1, unit: 'grapheme' }),
  };
  const point = fc.record(
    Object.fromEntries(Object.entries(COLUMNS.points).map(([name, kind]) => [name, fc.option(cells[kind])])),
    { noNullPrototype: true },
  );
  const unit = fc.record({ position: fc.nat(8), points: fc.array(point, { maxLength: 12 }) });

  it('gives back the latest rows of each instance, in order, through frames and Arrow', () => {
    const property = fc.property(
      fc.array(fc.array(unit, { minLength: 1, maxLength: 4 }), { maxLength: 5 }),
      (frames) => {
        const journalIndex = new JournalIndex(new MemoryJournal());
        const builder = new FrameBuilder();
        const latest = [];
        for (const units of frames) {
          for (const { position, points } of units) {
            const label = {
              instance: `i${position}`,
              job: 'sweep',
              key: 1,
              position,
              rank: 0,
              timeLimit: null,
            };
            builder.add(label, { ending: 'finished', seconds: 0, points });
            latest[position] = points;
          }
          journalIndex.record(builder.take());
        }
        const rows = [];
        for (const block of journalIndex.blocks('points', journalIndex.current(), 5))
          rows.push(...rowsOf(block, COLUMNS.points));
        expect(rows).toEqual(latest.flat());
        const table = tableOfBlocks('points', journalIndex.blocks('points', journalIndex.current(), 5));
        expect(table.toArray().map((row) => row.toJSON())).toEqual(latest.flat());
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
