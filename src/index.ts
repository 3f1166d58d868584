export { type CompareOptions, compare } from './commands/compare.ts';
export { type Conversion, type ConvertOptions, convert, type Formulation } from './commands/convert.ts';
export { type Frontier, type FrontierOptions, frontier } from './commands/frontier.ts';
export { type MergeOptions, merge } from './commands/merge.ts';
export { type Solution, type SolveOptions, solve } from './commands/solve.ts';
export { type SweepOptions, sweep } from './commands/sweep.ts';
export type { MethodSpec } from './commands/variants.ts';
export { worker } from './commands/worker.ts';
export type { BatchResult } from './coordinator/batch.ts';
export type {
  BatchOptions,
  Progress,
  RunOptions,
  RunProgress,
  SingleRunOptions,
  WorkerOptions,
} from './coordinator/options.ts';
export type { ReadOptions } from './formats/format.ts';
export { parseProblem, readProblem } from './formats/read.ts';
export type { OutputFormat } from './formats/write.ts';
export type { GeneratorSpec } from './generators/grid.ts';
export { generate } from './inputs/generate.ts';
export type { Input, ModelGrid } from './inputs/inputs.ts';
export type { Start } from './inputs/start.ts';
export type { Verdict } from './methods/frontier/frontier-map.ts';
export { METHOD_NAMES, type MethodName } from './methods/registry.ts';
export {
  type BilevelModel,
  bilevel,
  type FollowerLevel,
  type Level,
  type Market,
} from './model/builder/bilevel-builder.ts';
export { Model, type PairOptions, type VariableOptions } from './model/builder/builder.ts';
export {
  type Constraint,
  type Expression,
  type Operand,
  type Summand,
  sum,
  type Variable,
} from './model/builder/expression.ts';
export {
  abs,
  acos,
  asin,
  atan,
  cos,
  cosh,
  exp,
  log,
  sin,
  sinh,
  sqrt,
  tan,
  tanh,
} from './model/builder/functions.ts';
export type { Indexed, Key } from './model/builder/indexed.ts';
export { fromMatrices, type Matrix, type MatrixForm } from './model/builder/matrix-form.ts';
export { example1, example2, example3, example4 } from './model/builder/paper-examples.ts';
export { InputError, type InputErrorCode } from './model/errors.ts';
export type { Problem, Sense } from './model/problem.ts';
export type { PenaltyWeight, SideWeights, Tolerances } from './model/settings.ts';
export type { Multipliers } from './outcome/multipliers.ts';
export type { Status } from './outcome/outcome.ts';
export type { Stationarity } from './outcome/stationarity.ts';
export {
  type Exported,
  type ExportOptions,
  exportTables,
  exportTables as export,
} from './report/export/export.ts';
export { type Report, type ReportOptions, report } from './report/report.ts';
export type { FrontierRow, PointRow, RunRow, SolutionRow } from './results/columns.ts';
export { RunFailure } from './results/failure.ts';
export type { Manifest } from './results/manifest.ts';
export { openRun, type Run } from './results/open-run.ts';
export type { ResultTables } from './results/schemas.ts';
export type { Contradiction } from './statistics/consistency.ts';
export type { FrontierSummary } from './statistics/frontiers.ts';
export type { GoalSummary, MethodSummary } from './statistics/method-summary.ts';
export type { Quantiles } from './statistics/quantiles.ts';
export type { ShareSummary } from './statistics/shares.ts';
export type { RunSources } from './statistics/sources.ts';
export { type Statistics, type StatsOptions, stats } from './statistics/statistics.ts';
