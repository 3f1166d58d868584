// Joins the compiled modules into a few files in dist/bundle, and points each entry at them. Node takes longer
// to find and link some hundred small modules than a small model takes to solve, and every worker pays again.

import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, posix, relative, sep } from 'node:path';
import { build } from 'rolldown';

const ENTRIES = ['src/index.js', 'src/cli/main.js', 'src/cli/demo.js', 'workers/worker.js'];
/** Every thread loads it, and it is about ninety modules. Other dependencies stay the user's copies. */
const INCLUDED = 'zod';
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const EXTERNAL = Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name !== INCLUDED);

/** A module finds its kernel, or the entry of a thread, from where the compiler put it. */
const keepLocations = {
  name: 'keep-locations',
  transform(code, file) {
    const place = JSON.stringify(relative('dist/bundle', file).replaceAll(sep, '/'));
    return code.replaceAll('import.meta.url', `new URL(${place}, import.meta.url).href`);
  },
};

export async function bundle() {
  const { output } = await build({
    input: ENTRIES.map((entry) => `dist/${entry}`),
    platform: 'node',
    external: (id) => EXTERNAL.some((name) => `${id}/`.startsWith(`${name}/`)),
    plugins: [keepLocations],
    output: { dir: 'dist/bundle', comments: false },
  });
  copyFileSync(`node_modules/${INCLUDED}/LICENSE`, `dist/bundle/${INCLUDED}.LICENSE`);
  for (const entry of ENTRIES) {
    const { fileName, exports, code } = output.find((chunk) => chunk.fileName === basename(entry));
    const from = posix.relative(posix.dirname(entry), `bundle/${fileName}`);
    const shebang = code.match(/^#!.*\n/)?.[0] ?? '';
    const link = exports.length > 0 ? `export { ${exports.join(', ')} } from` : 'import';
    writeFileSync(`dist/${entry}`, `${shebang}${link} '${from}';\n`);
  }
}
