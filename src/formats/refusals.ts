// What every format says about the features that the product does not solve.

import { quote } from './text/text.ts';

export const REFUSALS = {
  operator: (subject: string, cause: string): string =>
    `${subject} uses ${cause}, which is not supported; docs/nonlinear.md lists the functions that are`,
  infiniteCoefficient: (value: number | string): string => `the coefficient ${value} counts as infinite`,
  severalObjectives: 'the model has several objectives; only one is supported',
  repeatedMember: (name: string): string => `a set lists ${quote(name)} twice`,
  infiniteLimit: (subject: string): string =>
    `${subject} has a lower limit of +infinity or an upper limit of -infinity`,
} as const;
