import { setFlagsFromString } from 'node:v8';
import { describe, expect, it } from 'vitest';
import { scratch, until } from '../../fixtures/batches.ts';
import { generate } from '../generators/grid.ts';
import { resolveModel } from '../inputs/inputs.ts';
import { example1, example3 } from '../model/builder/paper-examples.ts';
import { resolveSettings } from '../model/settings.ts';
import { openRun } from '../results/open-run.ts';
import { runBatch } from './batch.ts';
import { tryInThread } from './in-thread.ts';
import { runSingle } from './single-run.ts';

const entry = new URL('../../fixtures/faulty-worker.mjs', import.meta.url);
const named = (name) => ({ ...example3(), name });
const sound = (prefix) => Array.from({ length: 12 }, (_, k) => named(`${prefix}${k}`));

function batchOf(timeLimit = null, worker = entry) {
  const settings = resolveSettings({ timeLimit, L: 5 });
  const jobs = ['relaxation', 'penalty'].map((name) => ({
    name,
    settings,
    solutions: false,
    frontiers: false,
  }));
  return { command: 'compare', jobs, settings, entry: worker };
}

describe('a batch on faulty workers', () => {
  it('loses one row to each throw, trap and crash, and gets the rest right', async () => {
    const problems = ['throw', 'trap', 'exit'].flatMap((fault) => [
      ...sound(`before-${fault}`),
      named(fault),
    ]);
    const result = await runBatch([...problems, ...sound('last')], batchOf(), { workers: 1 });
    const rows = [...result.rows('runs')];
    expect(rows.map((row) => row.instance)).toEqual(
      [...problems, ...sound('last')].flatMap(({ name }) => [name, name]),
    );
    expect(rows.filter((row) => row.status === 'error')).toMatchObject([
      { instance: 'throw', method: 'penalty', L: 5, message: 'an injected fault' },
      { instance: 'trap', method: 'penalty', L: 5, message: 'unreachable' },
      {
        instance: 'exit',
        method: 'penalty',
        L: 5,
        message: expect.stringMatching(/crashed.*7/),
        objective: null,
      },
    ]);
    for (const row of rows.filter(({ status }) => status !== 'error')) {
      expect(row.objective).toBeCloseTo(row.method === 'penalty' ? -10 : -30, 9);
    }
    expect(result.progress.errors).toBe(3);
  });

  it('ends a run that hangs inside WASM, and goes on', async () => {
    const result = await runBatch([...sound('a'), named('hang'), ...sound('b')], batchOf(0.5), {
      workers: 1,
    });
    const stopped = [...result.rows('runs')].filter((row) => row.message !== null);
    expect(stopped).toMatchObject([
      { instance: 'hang', method: 'penalty', status: 'time-limit', pairs: 2, objective: null },
    ]);
    expect(result.runs.numRows).toBe(50);
  });

  it('loses one row to a worker that runs out of memory', async () => {
    // A thread takes its heap limit from the flags at its start; the query gives this test threads of its own.
    setFlagsFromString('--max-old-space-size=96');
    const batch = batchOf(null, new URL('?small', entry));
    const result = await runBatch([named('memory'), named('after')], batch, { workers: 1 }).finally(() =>
      setFlagsFromString('--max-old-space-size=0'),
    );
    const messages = [...result.rows('runs')].map((row) => row.message);
    expect(messages).toEqual([null, 'the worker ran out of memory', null, null]);
  });

  it('has written a finished row while the next run of its chunk still hangs', async () => {
    const out = scratch();
    const [large] = generate('gen:lpcc-hu:pairs=40');
    const stop = new AbortController();
    const running = runBatch([...sound('a'), { ...large, name: 'hang' }], batchOf(), {
      workers: 1,
      out,
      signal: stop.signal,
    });
    await until(() => openRun(out).runs.numRows === 25);
    stop.abort(new Error('enough'));
    await expect(running).rejects.toThrow('enough');
    expect(openRun(out).manifest.complete).toBe(false);
    expect(openRun(out).runs.numRows).toBe(25);
  });

  it('fails as a whole if no worker can start', async () => {
    const batch = batchOf(null, new URL('file:///no/such/worker.mjs'));
    await expect(runBatch(sound('a'), batch, { workers: 1 })).rejects.toThrow(/a worker could not start/);
  });
});

describe('a single run', () => {
  it('is a time-limit if its worker hangs, and an error if it crashes', async () => {
    const outcomeOf = async (name) => {
      const run = {
        command: 'solve',
        ...resolveModel(named(name)),
        method: 'sos1',
        settings: resolveSettings({ timeLimit: 0.05 }),
        entry,
      };
      return (await runSingle(run, { workers: 1 })).value.outcome;
    };
    expect(await outcomeOf('hang')).toMatchObject({ status: 'time-limit', x: null });
    expect(await outcomeOf('exit')).toMatchObject({
      status: 'error',
      message: expect.stringContaining('crashed'),
    });
  });

  it("is cut off if it hangs on the caller's thread, which stays usable", async () => {
    const input = { method: 'sos1', settings: resolveSettings(), limit: null };
    const endless = Object.defineProperty(example1(), 'cost', {
      get() {
        for (;;);
      },
    });
    expect(await tryInThread('answer', { ...input, problem: endless })).toBeNull();
    expect(
      (await tryInThread('answer', { ...input, problem: example3() })).value.outcome.objective,
    ).toBeCloseTo(-20, 9);
  });
});
