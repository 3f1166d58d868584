import type { Solution } from '../../commands/solve.ts';
import type { Status } from '../../outcome/outcome.ts';
import { counted, duration } from '../words.ts';
import { byName, left, number, paragraph, printable, right, rounded, table } from './table.ts';

const MOST_VALUES = 40;
const MOST_BIACTIVE = 8;

const MEANINGS: Readonly<Record<Status, string>> = {
  optimal: 'proved',
  feasible: 'complementary, but not proved optimal',
  'not-complementary': 'the method ended on a point that breaks a pair',
  infeasible: 'proved',
  unbounded: 'proved',
  'no-solution': "the method's own subproblem has none, which proves nothing about the MPEC",
  'time-limit': 'with the best point and bound so far',
  error: 'the method failed',
};

export function solutionText(solution: Solution): string {
  const { instance, method, status, objective, bound, fPen, maxViolation, L, nodes, message, seconds } =
    solution;
  const facts: [string, string | null][] = [
    ['objective', objective === null ? null : number(objective, 10)],
    ['bound', bound === null ? null : number(bound, 10)],
    ['L', L === null ? null : number(L)],
    ['fPen', fPen === null ? null : number(fPen)],
    ['maxViolation', maxViolation === null ? null : number(maxViolation, 3)],
    ['stationarity', stationarityText(solution)],
    ['start', startText(solution)],
    ['time', duration(seconds) + (nodes === null ? '' : `, ${counted(nodes, 'node')}`)],
  ];
  const parts = [
    `${printable(instance)} by ${method}: ${status} (${MEANINGS[status]})${message === null ? '' : `\n${paragraph(message)}`}`,
    facts.flatMap(([name, text]) => (text === null ? [] : name.padEnd(14) + printable(text))).join('\n'),
    valuesText(solution.values),
  ];
  return parts.filter((part) => part !== '').join('\n\n');
}

function startText({ start }: Solution): string | null {
  if (!start) return null;
  const { objective, message } = start;
  return [objective === null ? null : `objective ${number(objective, 10)}`, message]
    .filter(Boolean)
    .join('; ');
}

function stationarityText({ stationarity }: Solution): string | null {
  if (stationarity === null) return null;
  const { biactive } = stationarity;
  const names =
    biactive.slice(0, MOST_BIACTIVE).join(', ') + (biactive.length > MOST_BIACTIVE ? ', ...' : '');
  const pairs =
    biactive.length === 0 ? 'no biactive pairs' : `${counted(biactive.length, 'biactive pair')}: ${names}`;
  const { bStationary } = stationarity;
  const local =
    bStationary === null ? 'B-stationarity not settled' : `${bStationary ? '' : 'not '}B-stationary`;
  return [stationarity.class ?? 'not settled', ...(bStationary === undefined ? [] : [local]), pairs].join(
    '; ',
  );
}

function valuesText(values: Solution['values']): string {
  const all = Object.entries(values);
  if (all.length === 0) return '';
  const scale = all.reduce((most, [, value]) => Math.max(most, Math.abs(value)), 0);
  const rows = all.map(([name, value]) => [name, rounded(value, Math.min(scale, 1), 10)]);
  const shown =
    rows.length <= MOST_VALUES ? rows : rows.filter(([, value]) => value !== '0').slice(0, MOST_VALUES);
  const text = table(
    [left('variable'), ...right('value')],
    shown.sort(([a], [b]) => byName(a, b)),
  );
  return shown.length === all.length
    ? text
    : `${text}\nThese are ${shown.length} non-zero values of ${all.length}; --json gives all.`;
}
