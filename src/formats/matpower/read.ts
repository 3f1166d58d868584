// Reads a MATPOWER case file as a DC network: a line's flow is baseMVA / (x * ratio) times the difference of its
// angles less its phase shift, and a bus's shunt conductance is load. What is out of service is left out.

import { basename } from 'node:path';
import type { Bus, CostCurve, Line, PowerGrid, Unit } from '../../model/power-grid.ts';
import { isCoefficient } from '../text/numbers.ts';
import { Source } from '../text/source.ts';
import { type Row, readTables, type TableName } from './tables.ts';

const REFERENCE_BUS = 3;
const ISOLATED_BUS = 4;

export function readPowerGrid(path: string): PowerGrid {
  return parsePowerGrid(Source.open(path));
}

export function parsePowerGrid(source: Source): PowerGrid {
  const tables = readTables(source);
  const required = (name: TableName): Row[] => {
    const rows = tables.get(name);
    if (!rows) throw source.error('syntax', `there is no mpc.${name}, so this is not a whole MATPOWER case`);
    return rows;
  };
  const buses = readBuses(required('bus'));
  const [base] = required('baseMVA');
  const baseMVA = base?.number(1, 'baseMVA');
  if (!(baseMVA > 0)) throw source.error('invalid-model', 'baseMVA must be above 0', base?.line);
  const dcLine = tables.get('dcline')?.find((row) => row.number(3, 'BR_STATUS') > 0);
  if (dcLine)
    throw dcLine.error('DC lines (mpc.dcline) are not supported; set their status to 0', 'unsupported');

  const grid = {
    name: basename(source.path).replace(/(\.(m|txt))?(\.gz)?$/i, ''),
    buses: [...buses.values()].filter((bus) => bus !== null),
    units: readUnits(required('gen'), tables.get('gencost') ?? [], buses),
    lines: required('branch').flatMap((row, k) => readLine(row, k + 1, baseMVA, buses) ?? []),
  };
  if (!grid.units.some(({ capacity }) => capacity === null || capacity > 0)) {
    throw source.error('invalid-model', 'no unit in service has a PMAX above 0');
  }
  if (!grid.buses.some(({ load }) => load > 0))
    throw source.error('invalid-model', 'no bus in service has load');
  return grid;
}

/** By number. An isolated bus is null, and takes its units and lines out of service. */
type Buses = ReadonlyMap<number, Bus | null>;

function readBuses(rows: readonly Row[]): Buses {
  const buses = new Map<number, Bus | null>();
  for (const row of rows) {
    const [name, type] = [row.number(1, 'BUS_I'), row.number(2, 'BUS_TYPE')];
    if (buses.has(name)) throw row.error(`bus ${name} is listed twice`, 'invalid-model');
    if (![1, 2, REFERENCE_BUS, ISOLATED_BUS].includes(type))
      throw row.error(`BUS_TYPE is ${type}, not 1 to 4`);
    const load = row.number(3, 'PD') + row.number(5, 'GS');
    buses.set(name, type === ISOLATED_BUS ? null : { name, load, isReference: type === REFERENCE_BUS });
  }
  return buses;
}

function busAt(row: Row, column: number, name: string, buses: Buses): Bus | null {
  const number = row.number(column, name);
  const bus = buses.get(number);
  if (bus === undefined) throw row.error(`${name} is ${number}, and there is no such bus`, 'invalid-model');
  return bus;
}

function readUnits(rows: readonly Row[], costs: readonly Row[], buses: Buses): Unit[] {
  // A second set of rows prices reactive power.
  if (![0, rows.length, 2 * rows.length].includes(costs.length)) {
    throw costs[0].error(`gencost has ${costs.length} rows for ${rows.length} units`, 'invalid-model');
  }
  return rows.flatMap((row, k) => {
    const bus = busAt(row, 1, 'GEN_BUS', buses);
    if (!bus || row.number(8, 'GEN_STATUS') <= 0) return [];
    const most = row.limit(9, 'PMAX');
    const capacity = most > 0 ? most : Math.min(0, row.number(10, 'PMIN'));
    if (capacity === 0) return [];
    const cost = costs[k] ? readCost(costs[k]) : null;
    return { name: k + 1, bus: bus.name, capacity: isCoefficient(capacity) ? capacity : null, cost };
  });
}

function readCost(row: Row): CostCurve {
  const [model, count] = [row.number(1, 'MODEL'), row.number(4, 'NCOST')];
  if (model !== 1 && model !== 2)
    throw row.error(`MODEL is ${model}, not 1 (piecewise linear) or 2 (polynomial)`);
  const needed = model === 1 ? 2 * count : count;
  if (!Number.isInteger(count) || count < (model === 1 ? 2 : 0) || 4 + needed > row.entries.length) {
    throw row.error(`NCOST is ${count}, which does not fit the cost curve in this row`);
  }
  const values = Array.from({ length: needed }, (_, k) => row.number(5 + k, 'COST'));
  if (model === 2) return { coefficients: values };
  const points = Array.from({ length: count }, (_, k) => [values[2 * k], values[2 * k + 1]] as const);
  if (points.some(([output], k) => k > 0 && output <= points[k - 1][0])) {
    throw row.error('the outputs of a piecewise linear cost must rise', 'invalid-model');
  }
  return { points };
}

function readLine(row: Row, name: number, baseMVA: number, buses: Buses): Line | null {
  const [from, to] = [busAt(row, 1, 'F_BUS', buses), busAt(row, 2, 'T_BUS', buses)];
  if (!from || !to || row.number(11, 'BR_STATUS') <= 0) return null;
  if (from === to) throw row.error(`the line joins bus ${from.name} to itself`, 'invalid-model');
  const limit = row.limit(6, 'RATE_A');
  if (limit < 0) throw row.error(`RATE_A is ${limit}; a line without a limit has 0`, 'invalid-model');
  return {
    name,
    from: from.name,
    to: to.name,
    reactance: (row.number(4, 'BR_X') * (row.number(9, 'TAP') || 1)) / baseMVA,
    shift: (row.number(10, 'SHIFT') * Math.PI) / 180,
    limit: limit > 0 && isCoefficient(limit) ? limit : null,
  };
}
