import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';

// The type checker does not see the scripts that a benchmark starts on the built package.
const imports = globSync('benchmarks/**/*.mjs').flatMap((script) =>
  [...readFileSync(script, 'utf8').matchAll(/^import \{ (.+) \} from '(.*\/dist\/.*)';$/gm)].map(
    ([, names, path]) => ({ script, names: names.split(', '), file: resolve(join(dirname(script), path)) }),
  ),
);

it('has benchmark scripts that import only what the build exports', async () => {
  expect(imports.length).toBeGreaterThan(0);
  for (const { script, names, file } of imports) {
    expect(existsSync(file), `${script}: ${file}`).toBe(true);
    expect(Object.keys(await import(pathToFileURL(file).href)), script).toEqual(
      expect.arrayContaining(names),
    );
  }
});
