import type { Program, UpperBoundedRow } from '../../model/program.ts';
import { withRows } from '../../model/program.ts';
import { type EngineStatus, NumericalError } from '../engine.ts';
import type { Runtime } from '../runtime.ts';
import type { EngineContext } from '../scaled-engine.ts';
import { powerOfTwoNear, scaleProgram } from '../scaling.ts';
import { KernelEngine } from './kernel-engine.ts';

const EMPTY_ROW: UpperBoundedRow = { columns: [], values: [], upper: Infinity };

/** The dense kernel with room for more rows, for rounds of cuts. It has no HiGHS to fall back on. */
export class GrowingEngine extends KernelEngine {
  private nextRow: number;

  constructor(runtime: Runtime, program: Program, context: EngineContext, spareRows: number) {
    const roomy = withRows(program, new Array(spareRows).fill(EMPTY_ROW));
    super(runtime, roomy, scaleProgram(roomy), context, undefined, spareRows * program.cost.length);
    this.nextRow = program.rowLower.length;
  }

  /** Call it with nothing pushed, and no more often than there are spare rows. */
  addRow({ columns, values, upper }: UpperBoundedRow): void {
    const { unit } = this.scaling;
    const n = this.lower.length;
    const row = this.nextRow++;
    let largest = 0;
    for (let k = 0; k < columns.length; k++)
      largest = Math.max(largest, Math.abs(values[k]) * unit[columns[k]]);
    unit[n + row] = powerOfTwoNear(largest || 1);
    const scaled = this.instance.floats('slope', n).fill(0);
    for (let k = 0; k < columns.length; k++)
      scaled[columns[k]] = (values[k] * unit[columns[k]]) / unit[n + row];
    this.kernel.fillRow(row);
    this.setBounds(n + row, -Infinity, upper);
  }

  protected override askHighs(): EngineStatus {
    throw new NumericalError('the pivot kernel is unsure of a program with added rows');
  }
}
