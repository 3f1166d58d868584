// The variants of a method that a spec stands for: NAME[:KEY=VALUES]..., as in penalty:L=1,10:solver=scip.

import { methodNamed, settingsFor } from '../coordinator/options.ts';
import { FORMULATIONS } from '../external/formulate.ts';
import type { MethodName } from '../methods/registry.ts';
import { InputError } from '../model/errors.ts';
import { resolveSettings, type Settings, type SettingsInput } from '../model/settings.ts';
import { unknownName } from '../model/suggest.ts';
import { parseNumber, valuesOfL } from './l-values.ts';

/** A method's name, alone or with settings of its own. */
export type MethodSpec = MethodName | `${MethodName}:${string}`;

export interface Variant {
  readonly name: MethodName;
  /** The spec of this one variant, spelled in one way. It is the `method` of its rows. */
  readonly label: string;
  readonly settings: Settings;
  readonly solver: string | null;
}

const KEYS = ['L', 'M', 'engine', 'solver'] as const;
type Key = (typeof KEYS)[number];
type Choice = Partial<Record<Key, string | number>>;

const MOST_VARIANTS = 1000;

/** Each once, in the order given. What a spec does not set comes from `shared`. */
export function variantsOf(specs: readonly string[], shared: Settings): Variant[] {
  const variants = new Map(specs.flatMap((spec) => expand(spec, shared)).map((one) => [one.label, one]));
  if (variants.size > MOST_VARIANTS) throw tooMany();
  return [...variants.values()];
}

function expand(spec: string, shared: Settings): Variant[] {
  const refusal = (reason: string): InputError => new InputError('usage', `method ${spec}: ${reason}`);
  // A colon starts a setting only before KEY=, so that ranges of L and paths may hold one.
  const [head, ...parts] = spec.split(/:(?=\s*[\w-]+\s*=)/);
  if (head.includes(':')) throw refusal('each setting is KEY=VALUES, as in penalty:L=1,10,100');
  const name = methodNamed(head.trim());
  const lists = new Map<Key, (string | number)[]>();
  for (const part of parts) {
    const [given, text] = part.split(/=(.*)/s).map((piece) => piece.trim());
    const key = KEYS.find((known) => known.toLowerCase() === given.toLowerCase());
    if (key === undefined) throw refusal(unknownName('setting', given, KEYS));
    if (lists.has(key)) throw refusal(`it sets ${key} twice`);
    if (!takes(name, key)) throw refusal(`${name} takes no ${key}`);
    if (text.split(',').some((item) => item.trim() === '')) throw refusal(`a value of ${key} is missing`);
    lists.set(
      key,
      key === 'L' || key === 'M' ? numbers(text, refusal) : text.split(',').map((item) => item.trim()),
    );
  }
  let choices: Choice[] = [{}];
  for (const key of KEYS) {
    const values = lists.get(key);
    if (values && choices.length * values.length > MOST_VARIANTS) throw tooMany();
    if (values) choices = choices.flatMap((choice) => values.map((value) => ({ ...choice, [key]: value })));
  }
  return choices.map((choice): Variant => {
    const { L = shared.L, M: bigM = shared.bigM, engine = shared.engine, solver } = choice;
    const own = { L, bigM, engine } as SettingsInput;
    let settings: Settings;
    try {
      settings = settingsFor(name, resolveSettings({ ...shared, ...own }));
    } catch (error) {
      throw refusal((error as Error).message.replace(/^bigM/, 'M'));
    }
    const label = [name, ...Object.entries(choice).map(([key, value]) => `${key}=${value}`)].join(':');
    return { name, label, settings, solver: solver === undefined ? null : String(solver) };
  });
}

function takes(name: MethodName, key: Key): boolean {
  if (key === 'L') return name === 'penalty' || name === 'penalty-schur';
  if (key === 'M') return name === 'big-m';
  return key === 'engine' || FORMULATIONS.some((formulation) => formulation === name);
}

/** Numbers, whole ranges such as 1..5, and the ranges of a sweep. */
function numbers(text: string, refusal: (reason: string) => InputError): number[] {
  return text.split(',').flatMap((item) => {
    const [, from, to] = (/^\s*(\d+)\.\.(\d+)\s*$/.exec(item) ?? []).map(Number);
    if (to - from >= MOST_VARIANTS) throw tooMany();
    if (from <= to) return Array.from({ length: to - from + 1 }, (_, k) => from + k);
    if (/^\s*(lin|log):/.test(item))
      return Array.from(valuesOfL(item), (value) => Number(value.toPrecision(12)));
    const value = parseNumber(item);
    if (value === null) throw refusal(`"${item.trim()}" is neither a number nor a range`);
    return value;
  });
}

function tooMany(): InputError {
  return new InputError(
    'limit',
    `a batch takes at most ${MOST_VARIANTS} variants; for many values of L, use sweep`,
  );
}
