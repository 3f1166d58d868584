// Runs each command of an installed package on a pseudo-terminal, for longer than any timer of the product
// waits, and fails if one crashes, or if a lazy import was never reached. Run it in the folder of the install.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

/** The longest timer is the 10 s after which idle threads end and the lock of a run folder is renewed. */
const LONG_SECONDS = 12;
const COVERAGE = resolve('coverage');
const HARD = 'gen:lpcc-yu:pairs=300:rank=300';
const SMALL = 'gen:lpcc-yu:pairs=10:seeds=1..100';
const fixture = (name) => new URL(`../fixtures/${name}`, import.meta.url);
const tried = new Set();

/** With `interruptAt`, it types Ctrl-C once the screen shows that and the command has run for long. */
async function onTerminal(line, shows, { interruptAt, code = interruptAt ? 130 : 0 } = {}) {
  tried.add(line.split(' ')[0]);
  const command = `stty cols 120 rows 40; exec node_modules/.bin/mpec-sweep ${line}`;
  const env = { ...process.env, SHELL: '/bin/sh', NODE_V8_COVERAGE: COVERAGE };
  const child = spawn('script', ['-qec', command, '/dev/null'], { env, timeout: 180_000 });
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text;
  });
  const ended = once(child, 'close');
  if (interruptAt) {
    await Promise.race([ended, sleep(1000 * LONG_SECONDS)]);
    while (!interruptAt.test(screen) && child.exitCode === null && !child.killed) await sleep(100);
    if (child.exitCode === null) child.stdin.write('\x03');
  }
  const [exitCode] = await ended;
  const context = `mpec-sweep ${line}\n${screen.slice(-3000)}`;
  assert.equal(exitCode, code, context);
  assert.doesNotMatch(screen, /TypeError|ReferenceError|undefined|NaN|\n\s+at /, context);
  assert.match(screen, shows, context);
  console.log(`ok: mpec-sweep ${line}`);
}

async function withRedis(work) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']);
  try {
    await once(server.stdout, 'data');
    await sleep(500);
    await work(`redis://127.0.0.1:${port}`);
  } finally {
    server.kill();
  }
}

/** The `import(...)` calls of the package that ran in none of the commands, by V8's coverage. */
function unreachedImports() {
  const dist = realpathSync('node_modules/mpec-sweep/dist');
  const scripts = readdirSync(COVERAGE).flatMap(
    (name) => JSON.parse(readFileSync(join(COVERAGE, name))).result,
  );
  const size = ({ startOffset, endOffset }) => endOffset - startOffset;
  const hasRun = (url, offset) =>
    scripts
      .filter((script) => script.url === url)
      .some(({ functions }) => {
        const around = functions
          .flatMap(({ ranges }) => ranges)
          .filter(({ startOffset, endOffset }) => startOffset <= offset && offset < endOffset);
        return around.sort((a, b) => size(a) - size(b))[0]?.count > 0;
      });
  const files = readdirSync(dist, { recursive: true }).filter((name) => name.endsWith('.js'));
  return files.flatMap((name) =>
    [...readFileSync(join(dist, name), 'utf8').matchAll(/\bimport\(['"][^)]*\)/g)]
      .filter(({ index }) => !hasRun(pathToFileURL(join(dist, name)).href, index))
      .map(([call]) => `${name}: ${call}`),
  );
}

const endless = 'gen:lpcc-yu:pairs=40:seeds=1..1000000';
await Promise.all([
  onTerminal(`compare ${endless} --workers 1 --out long-run`, /resumes in long-run/, { interruptAt: /left/ }),
  onTerminal(`sweep ${endless} --L 1,10 --workers 1`, /interrupted/, { interruptAt: /left/ }),
]);
await Promise.all([
  onTerminal(`solve ${HARD} --workers 2 --out stopped`, /stopped on request.*bound/s, {
    interruptAt: /gap/,
  }),
  onTerminal('frontier gen:lpcc-yu:pairs=1000:variables=1000:rows=1000 --workers 1', /interrupted/, {
    interruptAt: /\ds /,
  }),
]);
await withRedis((queue) =>
  Promise.all([
    onTerminal(`worker --queue ${queue} --workers 1`, /waiting for tasks/, {
      interruptAt: /waiting/,
      code: 0,
    }),
    onTerminal(`compare ${endless} --queue ${queue} --workers 2`, /interrupted/, { interruptAt: /left/ }),
  ]),
);
copyFileSync(fixture('formats/market.nl'), 'stub.nl');
for (const [line, shows] of [
  ['generate', /lpcc-yu/],
  ['generate lpcc-hu:pairs=5 --out one.lp', /one\.lp/],
  ['convert one.lp --method penalty --L 2 --out one.mps', /^/],
  ['frontier one.lp --plot one.svg', /fPen/],
  ['solve one.lp --out solved', /optimal/],
  ['solve one.lp --start solved', /optimal/],
  ['solve one.lp --method adaptive --json >weights.json', /^/],
  ['solve one.lp --method penalty --weights weights.json', /objective/],
  ['compare one.lp --method sos1:solver=cbc --method scholtes', /solver=cbc +optimal/],
  [`compare ${SMALL} --methods penalty,frontier,sos1 --out short-run`, /sos1/],
  [`sweep ${SMALL} --L log:0.1:10:5 --out short-sweep`, /complementary/],
  ['merge short-run --out merged', /300 runs/],
  ['stats merged short-sweep', /100 instances/],
  ['export merged --format parquet', /runs\.parquet/],
  ['report merged short-sweep --svg figures', /report\.html/],
  ['stub -AMPL', /optimal/],
])
  await onTerminal(line, shows);

const { COMMANDS } = await import('../dist/src/cli/command-list.js');
const untried = COMMANDS.map((command) => command().name()).filter((name) => !tried.has(name));
assert.deepEqual(untried, [], 'These commands were not run on a terminal.');
assert.deepEqual(unreachedImports(), [], 'No command above reaches these lazy imports.');
