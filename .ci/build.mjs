// Compiles the kernels and the TypeScript into dist/. Types are checked by `npm run check`, not here.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';

import { bundle } from './bundle.mjs';

const read = (file) => JSON.parse(readFileSync(file, 'utf8'));
const steps = ['npm run --silent build:kernel', 'tsc --project tsconfig.build.json --noCheck'];

rmSync('dist', { recursive: true, force: true });
const endings = await Promise.all(
  steps.map((step) => once(spawn(step, { shell: true, stdio: 'inherit' }), 'close')),
);
if (endings.some(([code]) => code !== 0)) process.exit(1);
for (const folder of readdirSync('src/solver')) {
  const kernel = `src/solver/${folder}/kernel.wasm`;
  if (existsSync(kernel)) copyFileSync(kernel, `dist/${kernel}`);
}
await bundle();
for (const program of Object.values(read('package.json').bin)) chmodSync(program, 0o755);
