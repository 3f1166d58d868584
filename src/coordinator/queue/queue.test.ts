import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue, Worker } from 'bullmq';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CLI, scratch, start, timeless, until } from '../../../fixtures/batches.ts';
import { hasRedis, redisServer } from '../../../fixtures/redis.ts';
import { labelOf, load } from '../../../workers/chunk.ts';
import { compare, example1, openRun, sweep, worker } from '../../index.ts';
import { resolveInputs } from '../../inputs/inputs.ts';
import { resolveSettings } from '../../model/settings.ts';
import { FrameBuilder } from '../../results/frame.ts';
import { QUEUE_NAME } from './connection.ts';
import { decodeReply, decodeRequest, encodeReply, encodeRequest } from './payload.ts';

const PASSWORD = 'open/sesame';

async function startRedis() {
  const { port, args } = await redisServer(scratch());
  const server = start(['redis-server', ...args, '--requirepass', PASSWORD]);
  await until(() => /ready to accept/i.test(server.output.stdout));
  const queue = new Queue(QUEUE_NAME, { connection: { host: '127.0.0.1', port, password: PASSWORD } }).on(
    'error',
    () => {},
  );
  onTestFinished(() => queue.close());
  return { url: `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`, port, queue };
}

function startWorker(url, onWarning = () => {}) {
  const stop = new AbortController();
  const stopped = worker({ queue: url, workers: 1, leaseSeconds: 1, signal: stop.signal, onWarning });
  onTestFinished(() => {
    stop.abort();
    return stopped;
  });
}

describe.skipIf(!hasRedis())('a queue (needs redis-server)', () => {
  it('gives the undisturbed rows though a worker is killed in a task, and shows its password nowhere', async () => {
    const { url, queue } = await startRedis();
    const inputs = ['fixtures/cases/*.{lp,mps}', 'gen:lpcc-yu:pairs=6:seeds=1..20', example1()];
    const out = scratch();
    const running = compare(inputs, { queue: url, workers: 4, out, onWarning: () => {} });
    const doomed = start([...CLI, 'worker', '--queue', url, '--workers', '1', '--lease', '1']);
    await until(async () => (await queue.getActiveCount()) > 0);
    doomed.child.kill('SIGKILL');
    await doomed.ended;
    expect(await queue.getActiveCount()).toBe(1);
    startWorker(url);
    await running;
    expect(timeless(openRun(out))).toEqual(timeless(await compare(inputs, { workers: 1 })));
    const written = readdirSync(out).map((name) => readFileSync(join(out, name), 'latin1'));
    expect([...written, doomed.output.stderr].join()).not.toContain('sesame');
  });

  it('goes on after a job that is no task, and carries a sweep', async () => {
    const { url, queue } = await startRedis();
    const warnings = [];
    await queue.add('chunk', { path: 'fixtures/paper/example-1.lp' });
    startWorker(url, (text) => warnings.push(text));
    const result = await sweep('fixtures/paper/example-1.lp', {
      L: [0.1, 1, 5],
      queue: url,
      onWarning: () => {},
    });
    expect([...result.points.getChild('f')]).toEqual([0, 3, 6]);
    expect(warnings).toEqual([expect.stringContaining('refused a task')]);
  });

  it('makes an error row of a run that has outlived its workers', async () => {
    const { url, queue } = await startRedis();
    const giveUp = () => Promise.reject(new Error('job stalled more than allowable limit'));
    const standIn = new Worker(QUEUE_NAME, giveUp, { connection: queue.opts.connection }).on(
      'error',
      () => {},
    );
    onTestFinished(() => standIn.close());
    const result = await compare(example1(), { methods: ['sos1'], queue: url, onWarning: () => {} });
    expect([...result.rows('runs')]).toMatchObject([
      { status: 'error', message: expect.stringContaining('died') },
    ]);
  });

  it('makes an error row of a job that stalls even when a worker should fail it', async () => {
    const { url, queue } = await startRedis();
    const options = {
      connection: queue.opts.connection,
      lockDuration: 40,
      stalledInterval: 40,
      maxStalledCount: 1000,
    };
    const silent = new Worker(QUEUE_NAME, () => new Promise(() => {}), {
      ...options,
      skipLockRenewal: true,
      concurrency: 50,
    });
    silent.on('error', () => {});
    onTestFinished(() => silent.close(true));
    const result = await compare(example1(), { methods: ['sos1'], queue: url, onWarning: () => {} });
    expect([...result.rows('runs')]).toMatchObject([
      { status: 'error', message: expect.stringMatching(/--lease.*stalled 4 times/) },
    ]);
  });

  it('carries a large request, and the reading of --link-duals', async () => {
    const { url } = await startRedis();
    startWorker(url);
    const wordy = { ...example1(), columnNames: example1().columnNames.map((name) => name.repeat(1e6)) };
    const inputs = [wordy, 'fixtures/cases/modelling/offer-dual-capped.lp'];
    const result = await compare(inputs, {
      methods: ['sos1'],
      queue: url,
      linkDuals: true,
      onWarning: () => {},
    });
    expect([...result.runs.getChild('objective')]).toEqual([expect.closeTo(0), expect.closeTo(20_000)]);
  });

  it('withdraws its tasks when it is stopped', async () => {
    const { url, queue } = await startRedis();
    const stop = new AbortController();
    const running = compare(example1(), { queue: url, signal: stop.signal });
    await until(async () => (await queue.getWaitingCount()) === 2);
    stop.abort(new Error('enough'));
    await expect(running).rejects.toThrow('enough');
    expect(await queue.getWaitingCount()).toBe(0);
  });

  it('names the server, but not a wrong password', async () => {
    const { port } = await startRedis();
    const { message } = await compare(example1(), { queue: `redis://:hunter2@127.0.0.1:${port}` }).catch(
      (error) => error,
    );
    expect(message).toMatch(new RegExp(`cannot use the queue at 127.0.0.1:${port}: WRONGPASS`));
    expect(message).not.toContain('hunter2');
  });
});

describe('a payload', () => {
  const jobs = [{ name: 'sos1', settings: resolveSettings(), solutions: false, frontiers: false }];
  const tasks = [...resolveInputs('fixtures/cases', () => {})].map((instance) => ({
    instance,
    rank: 0,
    key: 5,
  }));
  const text = encodeRequest({ batch: crypto.randomUUID(), chunk: { jobs, tasks } }, '1');

  it('carries every model to the bit, and no path', () => {
    const { chunk } = decodeRequest(text, '1');
    expect(chunk.tasks.map((task) => task.instance.source.problem)).toEqual(
      tasks.map((task) => load(task.instance).problem),
    );
    expect(text).not.toContain('fixtures');
  });

  it.each([
    ['a path', (data) => Object.assign(data.instances[0], { source: { kind: 'file', path: 'model.lp' } })],
    ['an unknown method', (data) => Object.assign(data.jobs[0], { name: 'constructor' })],
    ['a bad setting', (data) => Object.assign(data.jobs[0].settings, { timeLimit: -1 })],
    ['a short array', (data) => Object.assign(data.instances[0].source.problem, { cost: '' })],
    ['a task without an instance', (data) => Object.assign(data.tasks[0], { instance: 99 })],
    ['another version', (data) => Object.assign(data, { version: '2' })],
  ])('is refused with %s', (_, spoil) => {
    const data = JSON.parse(text);
    spoil(data);
    expect(() => decodeRequest(JSON.stringify(data), '1')).toThrow();
  });

  it('is refused as a reply if it is damaged, doubled or answers something else', () => {
    const frameOf = (task) => {
      const builder = new FrameBuilder();
      builder.add(labelOf(task, jobs[0]), { ending: 'finished', seconds: 0 });
      return builder.take();
    };
    const decode = (...frames) => decodeReply(encodeReply({ frames, seconds: 1 }), { jobs, tasks });
    expect(decode(frameOf(tasks[0])).left).toEqual(tasks.slice(1));
    expect(() => decode(frameOf(tasks[0]).subarray(0, -8))).toThrow(/damaged/);
    expect(() => decode(frameOf(tasks[0]), frameOf(tasks[0]))).toThrow(/not asked for/);
    expect(() => decode(frameOf({ ...tasks[0], key: 6 }))).toThrow(/not asked for/);
  });
});
