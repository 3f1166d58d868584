// Values and exact derivatives of an expression graph; derivatives/tape.ts describes the arrays.
// Gradients go forward, each on its own sparse pattern. The Hessian of a weighted sum of roots is
//   Σ over nodes φ(a, b) of  adjoint(φ) Σ ∂²φ/∂a∂b ∇a ∇b'   (Griewank and Walther 2008, chapter 5).

import { addReal, clear, from, int, real, setReal } from './memory';

/** In the order of OPERATORS in model/nonlinear/graph.ts. */
enum Operator {
  Sum,
  Product,
  Power,
  Exp,
  Log,
  Abs,
  Sin,
  Cos,
  Tan,
  Sinh,
  Cosh,
  Tanh,
  Asin,
  Acos,
  Atan,
  Asinh,
  Acosh,
  Atanh,
}

/** An infinite slope, as of √x at a column fixed to 0, must give 0 and not NaN when it meets a zero. */
const STEEPEST: f64 = 1e40;

let columnCount: i32 = 0;
let nodeCount: i32 = 0;
let operators: usize = 0;
let parameters: usize = 0;
let starts: usize = 0;
let operands: usize = 0;
let partials: usize = 0;
let curvatures: usize = 0;
let values: usize = 0;
let patternStarts: usize = 0;
let patterns: usize = 0;
let gradients: usize = 0;
let smoothing: f64 = 0;

export function bindTape(
  columns: i32,
  nodes: i32,
  operatorsAt: usize,
  parametersAt: usize,
  startsAt: usize,
  operandsAt: usize,
  partialsAt: usize,
  curvaturesAt: usize,
  valuesAt: usize,
  patternStartsAt: usize,
  patternsAt: usize,
  gradientsAt: usize,
): void {
  columnCount = columns;
  nodeCount = nodes;
  operators = operatorsAt;
  parameters = parametersAt;
  starts = startsAt;
  operands = operandsAt;
  partials = partialsAt;
  curvatures = curvaturesAt;
  values = valuesAt;
  patternStarts = patternStartsAt;
  patterns = patternsAt;
  gradients = gradientsAt;
}

/** |u| is taken as √(u² + width²). */
export function evaluate(width: f64): void {
  smoothing = width;
  for (let node = 0; node < nodeCount; node++) {
    const operator = int(operators, node);
    const first = int(starts, node);
    let value = real(parameters, node);
    if (operator === Operator.Sum) {
      for (let at = first, end = int(starts, node + 1); at < end; at++)
        value += real(partials, at) * operand(at);
    } else if (operator === Operator.Product) value = operand(first) * operand(first + 1);
    else if (operator === Operator.Power) value = power(operand(first), value);
    else value = functionValue(operator, operand(first));
    setReal(values, columnCount + node, value);
  }
}

/** After `evaluate`. */
export function firstDerivatives(targets: usize): void {
  const firstEntry = int(patternStarts, columnCount);
  clear(from(gradients, firstEntry), int(patternStarts, columnCount + nodeCount) - firstEntry);
  let next = 0;
  for (let node = 0; node < nodeCount; node++) {
    const operator = int(operators, node);
    const first = int(starts, node);
    if (operator === Operator.Product) {
      setReal(partials, first, operand(first + 1));
      setReal(partials, first + 1, operand(first));
    } else if (operator !== Operator.Sum) differentiateFunction(operator, node, first);
    for (let at = first, end = int(starts, node + 1); at < end; at++) {
      const slot = int(operands, at);
      const partial = real(partials, at);
      for (let p = int(patternStarts, slot), last = int(patternStarts, slot + 1); p < last; p++)
        addReal(gradients, int(targets, next++), partial * real(gradients, p));
    }
  }
}

/** After `firstDerivatives`, with each root's weight in `adjoints`. It adds to `hessian`. */
export function secondDerivatives(adjoints: usize, targets: usize, hessian: usize): void {
  for (let node = nodeCount - 1; node >= 0; node--) {
    const adjoint = real(adjoints, columnCount + node);
    for (let at = int(starts, node), end = int(starts, node + 1); at < end; at++)
      addReal(adjoints, int(operands, at), adjoint * real(partials, at));
  }
  let next = 0;
  for (let node = 0; node < nodeCount; node++) {
    const operator = int(operators, node);
    if (operator === Operator.Sum) continue;
    const adjoint = real(adjoints, columnCount + node);
    const a = int(operands, int(starts, node));
    const aFrom = int(patternStarts, a);
    const aTo = int(patternStarts, a + 1);
    if (operator === Operator.Product) {
      const b = int(operands, int(starts, node) + 1);
      for (let p = aFrom; p < aTo; p++) {
        const factor = adjoint * real(gradients, p);
        for (let q = int(patternStarts, b), last = int(patternStarts, b + 1); q < last; q++) {
          const term = factor * real(gradients, q);
          addReal(hessian, int(targets, next++), int(patterns, p) === int(patterns, q) ? 2 * term : term);
        }
      }
    } else {
      for (let p = aFrom; p < aTo; p++) {
        const factor = adjoint * real(curvatures, node) * real(gradients, p);
        for (let q = aFrom; q <= p; q++) addReal(hessian, int(targets, next++), factor * real(gradients, q));
      }
    }
  }
}

function operand(at: i32): f64 {
  return real(values, int(operands, at));
}

function power(base: f64, exponent: f64): f64 {
  if (exponent === 2) return base * base;
  if (exponent === -1) return 1 / base;
  return exponent === 0.5 ? Math.sqrt(base) : base ** exponent;
}

function functionValue(operator: i32, u: f64): f64 {
  switch (operator) {
    case Operator.Exp:
      return Math.exp(u);
    case Operator.Log:
      return Math.log(u);
    case Operator.Abs:
      return Math.hypot(u, smoothing);
    case Operator.Sin:
      return Math.sin(u);
    case Operator.Cos:
      return Math.cos(u);
    case Operator.Tan:
      return Math.tan(u);
    case Operator.Sinh:
      return Math.sinh(u);
    case Operator.Cosh:
      return Math.cosh(u);
    case Operator.Tanh:
      return Math.tanh(u);
    case Operator.Asin:
      return Math.asin(u);
    case Operator.Acos:
      return Math.acos(u);
    case Operator.Atan:
      return Math.atan(u);
    case Operator.Asinh:
      return Math.asinh(u);
    case Operator.Acosh:
      return Math.acosh(u);
    default:
      return Math.atanh(u);
  }
}

function differentiateFunction(operator: i32, node: i32, at: i32): void {
  const u = operand(at);
  const v = real(values, columnCount + node);
  let slope: f64 = v;
  let curvature: f64 = v;
  if (operator === Operator.Power) {
    const p = real(parameters, node);
    if (p === 2) {
      slope = 2 * u;
      curvature = 2;
    } else if (Math.abs(u) > 1e-30) {
      slope = (p * v) / u;
      curvature = ((p - 1) * slope) / u;
    } else {
      slope = p === 0 ? 0 : p * u ** (p - 1);
      curvature = p === 0 || p === 1 ? 0 : p * (p - 1) * u ** (p - 2);
    }
  } else if (operator === Operator.Log) {
    slope = 1 / u;
    curvature = -slope * slope;
  } else if (operator === Operator.Abs) {
    slope = v === 0 ? 0 : u / v;
    curvature = v === 0 ? 0 : (smoothing / v) * (smoothing / v / v);
  } else if (operator === Operator.Sin || operator === Operator.Cos) {
    slope = operator === Operator.Sin ? Math.cos(u) : -Math.sin(u);
    curvature = -v;
  } else if (operator === Operator.Sinh || operator === Operator.Cosh) {
    slope = operator === Operator.Sinh ? Math.cosh(u) : Math.sinh(u);
  } else if (operator === Operator.Tan || operator === Operator.Tanh) {
    const signed = operator === Operator.Tan ? v : -v;
    slope = 1 + signed * v;
    curvature = 2 * signed * slope;
  } else if (operator === Operator.Asin || operator === Operator.Acos) {
    slope = (operator === Operator.Asin ? 1.0 : -1.0) / Math.sqrt(1 - u * u);
    curvature = u * slope * slope * slope;
  } else if (operator === Operator.Atan || operator === Operator.Atanh) {
    const signed = operator === Operator.Atan ? u : -u;
    slope = 1 / (1 + signed * u);
    curvature = -2 * signed * slope * slope;
  } else if (operator === Operator.Asinh || operator === Operator.Acosh) {
    slope = 1 / Math.sqrt(u * u + (operator === Operator.Asinh ? 1.0 : -1.0));
    curvature = -u * slope * slope * slope;
  }
  setReal(partials, at, capped(slope));
  setReal(curvatures, node, capped(curvature));
}

function capped(value: f64): f64 {
  return Math.abs(value) > STEEPEST ? copysign<f64>(STEEPEST, value) : value;
}
