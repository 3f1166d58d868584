import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

it('keeps every export, flag, JSON field, column and generated instance of each release', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['fixtures/released/describe.mjs', '.']);
  const offered = new Set(stdout.split('\n'));
  const lists = readdirSync('fixtures/released').filter((name) => name.endsWith('.txt'));
  const promised = lists.flatMap((name) => readFileSync(`fixtures/released/${name}`, 'utf8').split(/\r?\n/));
  expect(promised.length).toBeGreaterThan(500);
  expect(promised.filter((fact) => !offered.has(fact))).toEqual([]);
});
