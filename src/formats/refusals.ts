// What every format says about the features that the product does not solve.

import { quote } from './text/text.ts';

export const REFUSALS = {
  nonlinearRow: (name: string): string =>
    `row ${quote(name)} is nonlinear; nonlinear constraints are not supported`,
  operator: (subject: string, cause: string): string =>
    `${subject} uses ${cause}, which is not supported; docs/nonlinear.md lists the functions that are`,
  infiniteCoefficient: (value: number | string): string => `the coefficient ${value} counts as infinite`,
  sos2: (name: string): string =>
    `${name ? `set ${quote(name)}` : 'a set'} is of type SOS2; only SOS1 sets are supported`,
  semiContinuous: (name: string): string =>
    `variable ${quote(name)} is semi-continuous, which is not supported; model it with a binary variable`,
  indicator: (name: string): string =>
    `row ${quote(name)} is an indicator constraint, which is not supported; model it with a slack in an SOS1 set`,
  severalObjectives: 'the model has several objectives; only one is supported',
  repeatedMember: (name: string): string => `a set lists ${quote(name)} twice`,
  infiniteLimit: (subject: string): string =>
    `${subject} has a lower limit of +infinity or an upper limit of -infinity`,
} as const;
