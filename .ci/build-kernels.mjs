// Compiles each src/solver/NAME/assembly/index.ts to src/solver/NAME/kernel.wasm, unless that is newer than its sources.

import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The file and all that it imports. */
function sourcesOf(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)'/g))
    sourcesOf(join(dirname(file), `${path}.ts`), found);
  return found;
}

for (const folder of readdirSync('src/solver')) {
  const entry = `src/solver/${folder}/assembly/index.ts`;
  const kernel = `src/solver/${folder}/kernel.wasm`;
  if (!existsSync(entry)) continue;
  const built = existsSync(kernel) ? statSync(kernel).mtimeMs : 0;
  if (['asconfig.json', ...sourcesOf(entry)].some((file) => statSync(file).mtimeMs >= built))
    execSync(`npx --no-install asc ${entry} --outFile ${kernel}`, { stdio: 'inherit' });
}
