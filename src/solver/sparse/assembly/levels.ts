// Saving and restoring at a cost that follows what changed. A shadow holds each variable as it was at the latest
// save, and a journal what that save overwrote in the shadow. The factors take back their updates.

import { Factorisation, factorise, undoUpdates, updateCount } from './lu/factors';
import { Entries, Floats, floats } from './memory';
import { Path } from './path/turns';
import { relist } from './pricing';
import { Basis, Data, GOING_ON, rankBreach, rankGain, uncheckAll, Work } from './state';
import { settle } from './tableau';

/** The numbers that describe a variable. */
const FIELDS = 9;

let shadow = changetype<Floats>(0);
/** Per overwritten variable, FIELDS entries. */
let journal = changetype<Entries>(0);
/** Per level, three entries: the journal's length and the tolerance, the factors' edition and updates, and whether it was checked. */
let levels = changetype<Entries>(0);
let hasShadow = false;

export function allocateLevels(): void {
  hasShadow = false;
}

export function save(): void {
  if (!hasShadow) {
    shadow = floats(FIELDS * Data.variables);
    journal = Entries.create(1024);
    levels = Entries.create(96);
    Basis.unsaved.addAll(Data.variables);
    hasShadow = true;
  }
  const isChecked = settle() === GOING_ON;
  const count = drainUnsaved();
  if (!isChecked) uncheckAll();
  const isFirst = levels.count === 0;
  levels.reserve(3);
  levels.append(journal.count, Basis.objective.tolerance);
  levels.append(Factorisation.isStale ? -1 : Factorisation.edition, updateCount());
  levels.append(i32(isChecked), 0);
  if (!isFirst) journal.reserve(FIELDS * count);
  for (let k = 0; k < count; k++) {
    const variable = Work.list[k];
    const fields = shadow.from(FIELDS * variable);
    for (let field = 0; field < FIELDS && !isFirst; field++) journal.append(variable, fields[field]);
    write(variable, fields);
  }
}

export function restore(): void {
  const level = levels.count - 3;
  Path.isOpen = false;
  Basis.objective.tolerance = levels.value[level];
  for (let k = 0, count = drainUnsaved(); k < count; k++) {
    const variable = Work.list[k];
    read(variable, shadow.from(FIELDS * variable));
    relist(variable);
    rankBreach(variable);
    rankGain(variable);
    Basis.unpublished.add(variable);
  }
  if (levels.index[level + 2] === 0) uncheckAll();
  Factorisation.isStale = levels.index[level + 1] !== Factorisation.edition;
  if (!Factorisation.isStale) undoUpdates(levels.value[level + 1] as i32);
}

/** After a `restore` that others will follow: renews the factors if they must be, so that they serve those too. */
export function keepFactors(): void {
  const level = levels.count - 3;
  if (!Factorisation.isStale || !factorise() || Factorisation.wasMended) return;
  levels.index[level + 1] = Factorisation.edition;
  levels.value[level + 1] = 0;
}

/** After `restore`: forgets the latest level. */
export function discard(): void {
  levels.count -= 3;
  for (const first = levels.index[levels.count]; journal.count > first; ) {
    journal.count -= FIELDS;
    const variable = journal.index[journal.count];
    shadow.from(FIELDS * variable).copy(journal.value.from(journal.count), FIELDS);
    Basis.unsaved.add(variable);
  }
}

/** Lists all that differs from the shadow, checked or not. */
function drainUnsaved(): i32 {
  Basis.unsaved.absorb(Basis.unchecked, Data.variables);
  Basis.unsaved.absorb(Basis.objective.unchecked, Data.variables);
  return Basis.unsaved.drain(Work.list, Data.variables);
}

function write(variable: i32, fields: Floats): void {
  fields[0] = Basis.side[variable];
  fields[1] = Basis.x[variable];
  fields[2] = Basis.objective.cost[variable];
  fields[3] = Basis.objective.reduced[variable];
  fields[4] = Basis.weight[variable];
  fields[5] = Basis.allowance[variable];
  fields[6] = Data.lower[variable];
  fields[7] = Data.upper[variable];
  fields[8] = Data.cancelled[variable];
}

function read(variable: i32, fields: Floats): void {
  Basis.side[variable] = fields[0] as i32;
  Basis.x[variable] = fields[1];
  Basis.objective.cost[variable] = fields[2];
  Basis.objective.reduced[variable] = fields[3];
  Basis.weight[variable] = fields[4];
  Basis.allowance[variable] = fields[5];
  Data.lower[variable] = fields[6];
  Data.upper[variable] = fields[7];
  Data.cancelled[variable] = fields[8];
}
