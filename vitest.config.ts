import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

if (!existsSync(new URL('../shared/data', import.meta.url)))
  console.warn('The public instances are not in ../shared/data, so the tests that read them are skipped.');

export default defineConfig({
  test: {
    include: ['{src,workers,benchmarks,docs}/**/*.test.ts'],
    // The default leaves one core idle, which on two is half of them.
    maxWorkers: availableParallelism(),
    // Loading the product anew for each file takes a quarter of the time of all tests.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
