// Runs the examples of the README and the manual on the built package, as a user who installed it would.
// `<!-- not run -->` before a block leaves it out; `<!-- exact -->` before a console block checks its output,
// and before a script that it prints just what its comments `// > ` say.

import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';

const BLOCK = /(?:<!--\s*(not run|exact)\b[^>]*-->\s*)?^```(\w*)[^\n]*\n([\s\S]*?)^```$/gm;
const RUNNABLE = ['sh', 'console', 'ts'];

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const examples = pages.flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(BLOCK)]
    .map(([, mark, language, code], index) => ({
      page,
      mark,
      language,
      code,
      script: `example-${index + 1}.mts`,
    }))
    .filter(({ mark, language }) => mark !== 'not run' && RUNNABLE.includes(language)),
);

const home = mkdtempSync(join(tmpdir(), 'mpec-docs-'));
afterAll(() => rmSync(home, { recursive: true }));
const programs = join(home, 'node_modules', '.bin');
mkdirSync(programs, { recursive: true });
writeFileSync(join(home, 'package.json'), '{ "type": "module" }');
symlinkSync(resolve('.'), join(home, 'node_modules', 'mpec-sweep'));
for (const name of ['apache-arrow', '@types'])
  symlinkSync(resolve('node_modules', name), join(home, 'node_modules', name));
symlinkSync(resolve('dist/src/cli/main.js'), join(programs, 'mpec-sweep'));

const folderOf = (page) => join(home, basename(page, '.md'));
for (const { page, language, code, script } of examples) {
  // The README must work where the package is installed, and there are no fixtures.
  if (page === 'README.md') mkdirSync(folderOf(page), { recursive: true });
  else if (!existsSync(folderOf(page)))
    cpSync('fixtures', join(folderOf(page), 'fixtures'), { recursive: true });
  if (language === 'ts') writeFileSync(join(folderOf(page), script), code);
}

function run(program, args, cwd): Promise<string> {
  const env = { ...process.env, PATH: `${programs}${delimiter}${process.env.PATH}` };
  return new Promise((done, fail) =>
    execFile(program, args, { cwd, env, maxBuffer: 1 << 26 }, (error, stdout, stderr) =>
      error ? fail(new Error(`${error.message}\n${stdout}`)) : done(stdout + stderr),
    ),
  );
}

const tool = (name) => resolve('node_modules/.bin', name);
const shell = (code, cwd) =>
  run('bash', ['-eo', 'pipefail', '-c', code.replaceAll('npx mpec-sweep', 'mpec-sweep')], cwd);
const squeezed = (text) => text.replace(/[ \t]+/g, ' ').trim();

async function runExample({ page, mark, language, code, script }) {
  if (language === 'ts') {
    const printed = await run(tool('tsx'), [script], folderOf(page));
    const promised = code.split('\n').filter((line) => line.startsWith('// > '));
    if (mark === 'exact') expect(printed).toBe(promised.map((line) => `${line.slice(5)}\n`).join(''));
    return printed;
  }
  if (language === 'sh') return shell(code, folderOf(page));
  const lines = code.replaceAll('\\\n', '').split('\n');
  const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2));
  const output = squeezed(await shell(commands.join('\n'), folderOf(page)));
  const shown =
    mark === 'exact' ? lines.filter((line) => !line.startsWith('$ ') && line.trim() !== '...') : [];
  for (const line of shown) expect(output).toContain(squeezed(line));
  return output;
}

describe('the manual', () => {
  it.each([...new Set(examples.map(({ page }) => page))])('has examples that run: %s', async (page) => {
    for (const example of examples.filter((other) => other.page === page)) {
      await expect(runExample(example), example.code).resolves.toBeTypeOf('string');
    }
  });

  it('has TypeScript examples that type-check', async () => {
    const scripts = examples
      .filter(({ language }) => language === 'ts')
      .map(({ page, script }) => join(folderOf(page), script));
    const flags = [
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--target',
      'es2023',
      '--module',
      'nodenext',
      '--types',
      'node',
    ];
    expect(await run(tool('tsc'), [...flags, ...scripts], home)).toBe('');
  });

  it.each(pages)('links only to files that exist: %s', (page) => {
    const prose = readFileSync(page, 'utf8')
      .replace(BLOCK, '')
      .replace(/`[^`\n]*`/g, '');
    const targets = [...prose.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) =>
      join(dirname(page), target),
    );
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  });
});
