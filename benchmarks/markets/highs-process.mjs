// One cold solve of a model's penalty LP at L = 1 by the `highs` package with its default options, in a fresh
// process, and then warm solves at further values of L. Only the first run itself is timed, and a repeat of it
// without a basis once V8 has compiled HiGHS.
// Usage: node highs-process.mjs FILE [L...]

import loadHighs from 'highs';
import { readProblem } from '../../dist/src/formats/read.js';
import { reduce } from '../../dist/src/model/reduction.js';
import { warmSeconds } from './repeats.mjs';

const [file, ...Ls] = process.argv.slice(2);
const { cost, penalty, offset, sign, lower, upper, rows, rowLower, rowUpper } = reduce(readProblem(file));
const [numCols, numRows] = [cost.length, rowLower.length];
const costAt = (L) => cost.map((value, j) => value + L * penalty[j]);

const model = (await loadHighs()).createModel();
model.options.set({ output_flag: false });
model.passModel({
  numCols,
  numRows,
  colCost: costAt(1),
  colLower: lower,
  colUpper: upper,
  rowLower,
  rowUpper,
  matrix: {
    format: 'csr',
    numRows,
    numCols,
    starts: rows.starts,
    indices: rows.columns,
    values: rows.values,
  },
});
function timeSolve() {
  model.changeColsCost({ kind: 'range', from: 0, to: numCols - 1 }, costAt(1));
  model.clearSolver();
  const start = performance.now();
  model.raw.run();
  return (performance.now() - start) / 1000;
}
const seconds = timeSolve();

const OPTIMAL = 7;
const optima = [1, ...Ls.map(Number)].map((L) => {
  const weighted = costAt(L);
  model.changeColsCost({ kind: 'range', from: 0, to: numCols - 1 }, weighted);
  model.raw.run();
  if (model.getModelStatus() !== OPTIMAL) return { L, value: null };
  const x = model.getSolution().colValue;
  return { L, value: sign * weighted.reduce((total, value, j) => total + value * x[j], offset) };
});
console.log(JSON.stringify({ seconds, warmSeconds: warmSeconds(seconds, timeSolve), optima }));
