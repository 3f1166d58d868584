// Answers one request with the built package, as the first solve of a process.

import { solve } from '../../dist/src/index.js';

process.on('message', async ({ problem, method, settings, workers }) => {
  const options = { ...settings, method, workers };
  const { status, seconds, complementary, values, bound, message } = await solve(problem, options);
  const x = complementary ? problem.columnNames.map((name) => values[name]) : null;
  process.send({ status, seconds, x, bound, note: message });
});
