// Apart from the methods, so that the command line can list them without loading any.

const NAMES = [
  'relaxation',
  'penalty',
  'penalty-schur',
  'frontier',
  'adaptive',
  'sos1',
  'sos1-schur',
  'big-m',
  'scholtes',
] as const;

export type MethodName = (typeof NAMES)[number];

export const METHOD_NAMES: [MethodName, ...MethodName[]] = [...NAMES];
