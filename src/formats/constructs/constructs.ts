// Indicator constraints, semi-continuous variables and SOS2 sets, restated exactly as pairs and SOS1 sets.
// The file's columns and rows keep their indices, and the helper columns follow them.

import type { Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { Additions } from './additions.ts';
import { addIndicators, type Indicator } from './indicators.ts';
import { addSemiContinuous, type Range } from './semi-continuous.ts';
import { addSos2, type Sos2Set } from './sos2.ts';

/** A file's model, with what it stated beyond rows, pairs and SOS1 sets. */
export interface StatedModel {
  readonly problem: Problem;
  readonly constructs: Constructs;
}

/** A reader lists here what it meets, since the bounds that decide the form of each may come later. */
export class Constructs {
  /** By row. */
  readonly indicators = new Map<number, Indicator>();
  /** By column, the range that it may take besides 0; null if the column's bounds state it. */
  readonly semiContinuous = new Map<number, Range | null>();
  readonly sos2: Sos2Set[] = [];
  /** How many of the rows are the file's own. `finish` sets it. */
  statedRows = 0;

  /** The draft's columns and rows must have their final names and bounds. */
  finish(draft: Draft): StatedModel {
    this.statedRows = draft.rowNames.length;
    if (this.indicators.size + this.semiContinuous.size + this.sos2.length === 0) {
      return { problem: draft.finish(), constructs: this };
    }
    const additions = new Additions(draft);
    for (const [column, range] of this.semiContinuous) addSemiContinuous(additions, column, range);
    addIndicators(additions, this.indicators);
    for (const set of this.sos2) addSos2(additions, set);
    return { problem: additions.finish(), constructs: this };
  }
}
