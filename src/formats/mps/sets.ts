import type { Draft } from '../../model/draft.ts';
import type { InputError } from '../../model/errors.ts';
import { UniqueNames } from '../../model/unique-names.ts';
import type { Constructs } from '../constructs/constructs.ts';
import { LIMITS } from '../limits.ts';
import { REFUSALS } from '../refusals.ts';
import type { MpsRecord } from './records.ts';

interface OpenSet {
  readonly name: string;
  readonly header: MpsRecord;
  readonly type: string;
  /** Each column with its weight. */
  readonly members: Map<number, number>;
}

/** The SOS section. A set opens with `S1 [SOS] [name] [priority]`, or `S2`; a member is `[set] column [weight]`. */
export class MpsSets {
  private readonly columns: ReadonlyMap<string, number>;
  private readonly sets: OpenSet[] = [];
  private lastMemberIndent = 0;

  constructor(columns: ReadonlyMap<string, number>) {
    this.columns = columns;
  }

  read(record: MpsRecord): void {
    const current = this.sets.at(-1);
    const isName = (field: string): boolean =>
      this.columns.has(field) || this.columns.has(field.replace(/:[^:]*$/, ''));
    record.stripComment(1, isName);
    if (this.isHeader(record, current)) {
      record.expectFields([1, 2, 3, 4], 'a set type and a name');
      const { fields } = record;
      const nameIsThird = fields.length === 4 || (fields.length === 3 && !record.isNumber(2));
      this.open(record, record.keyword(0), fields[nameIsThird ? 2 : 1] ?? '');
    } else if (current) this.readMember(record, current);
    else throw record.error('syntax', 'expected S1 or S2 before the members of a set');
  }

  /** Returns the set's members, for the caller to fill. */
  open(header: MpsRecord, type: string, name: string): Map<number, number> {
    if (type !== 'S1' && type !== 'S2')
      throw header.error('unsupported', `a set of type ${type}; only S1 and S2 are supported`);
    if (this.sets.length >= LIMITS.entities) throw header.error('limit', `more than ${LIMITS.entities} sets`);
    const members = new Map<number, number>();
    this.sets.push({ name, header, type, members });
    return members;
  }

  /** Some writers give every set the same name, so a repeat is numbered and not refused. */
  addTo(draft: Draft, constructs: Constructs): void {
    const names = new UniqueNames();
    for (const [k, { name, header, type, members }] of this.sets.entries()) {
      if (type === 'S1') draft.addSet(names.claim(name || `pair${k + 1}`), members.keys());
      else {
        const error = (reason: string): InputError => header.error('invalid-model', reason);
        constructs.sos2.push({ name: names.claim(name || `sos${k + 1}`), members, error });
      }
    }
  }

  /** Slacks and sets are often named s1 or S2 themselves. */
  private isHeader(record: MpsRecord, current: OpenSet | undefined): boolean {
    const { fields } = record;
    if (!/^S\d$/.test(record.keyword(0))) return false;
    if (!current) return true;
    const isMember =
      fields.length === 3
        ? current.header.fields.includes(fields[0], 1) && this.columns.has(fields[1])
        : this.columns.has(fields[0]) && (fields.length === 1 || (fields.length === 2 && record.isNumber(1)));
    if (!isMember) return true;
    const hasIndentedMembers = this.lastMemberIndent > current.header.indent;
    return hasIndentedMembers && record.indent <= current.header.indent;
  }

  private readMember(record: MpsRecord, { members }: OpenSet): void {
    const { fields } = record;
    const joined = this.columns.has(fields[fields.length - 1])
      ? null
      : /^(.+):([^:]+)$/.exec(fields[fields.length - 1]);
    if (joined) fields.splice(-1, 1, joined[1], joined[2]);
    record.expectFields([1, 2, 3], 'a column and its weight');
    const at =
      fields.length === 3 || (fields.length === 2 && !this.columns.has(fields[0]) && !record.isNumber(1))
        ? 1
        : 0;
    const column = record.lookUp(at, this.columns, 'column');
    const weight = at + 1 < fields.length ? record.number(at + 1) : members.size + 1;
    if (members.has(column)) throw record.error('invalid-model', REFUSALS.repeatedMember(fields[at]));
    members.set(column, weight);
    this.lastMemberIndent = record.indent;
  }
}
