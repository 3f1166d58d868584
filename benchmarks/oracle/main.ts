// Checks the product against the exact oracle, and prints a Markdown table. It ends with status 1 if a claim is false.
//
//   node --import tsx benchmarks/oracle/main.ts --models 1000000 --shard 1/2
//   node --import tsx benchmarks/oracle/main.ts --family market,linked --method sos1 --engine highs --seeds 0:200

import { mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { FAMILY_NAMES, type FamilyName } from '../../fixtures/oracle/families.ts';
import { CHECKED_METHODS, describeTrial, type Trial, trialsOf } from '../../fixtures/oracle/oracle.ts';
import { writeProblem } from '../../src/formats/write.ts';
import { sos1Model } from '../../src/model/formulations/sos1-model.ts';
import { resolveSettings, type Settings } from '../../src/model/settings.ts';
import { ENGINE_MIX, METHOD_MIX, seedCount } from './mix.ts';
import { Tally } from './tally.ts';

const { values: flags } = parseArgs({
  options: {
    family: { type: 'string' },
    method: { type: 'string' },
    engine: { type: 'string' },
    /** FROM:TO for each family, or one seed. Without it, `models` is dealt among the families. */
    seeds: { type: 'string' },
    models: { type: 'string', default: '10000' },
    variants: { type: 'string', default: '16' },
    'time-limit': { type: 'string', default: '3' },
    shard: { type: 'string', default: '1/1' },
    out: { type: 'string', default: join(tmpdir(), 'mpec-sweep-oracle') },
  },
});

function chosen<T extends string>(
  flag: string | undefined,
  names: readonly T[],
  fallback: readonly T[],
): readonly T[] {
  const unknown = flag?.split(',').find((name) => !names.includes(name as T));
  if (unknown !== undefined) throw new Error(`"${unknown}" is none of ${names.join(', ')}`);
  return (flag?.split(',') as T[] | undefined) ?? fallback;
}

const families = chosen(flags.family, FAMILY_NAMES, FAMILY_NAMES);
const methods = chosen(flags.method, CHECKED_METHODS, METHOD_MIX);
const engines =
  flags.engine
    ?.split(',')
    .map((engine) => resolveSettings({ engine: engine as Settings['engine'] }).engine) ?? ENGINE_MIX;
const variants = Number(flags.variants);
const timeLimit = Number(flags['time-limit']);
const [shard, shards] = flags.shard.split('/').map(Number);

function seedsOf(family: FamilyName): [number, number] {
  const [from, to = from + 1] = flags.seeds?.split(':').map(Number) ?? [
    0,
    seedCount(family, families, Number(flags.models) / variants),
  ];
  const edge = (k: number): number => from + Math.round((k * (to - from)) / shards);
  return [edge(shard - 1), edge(shard)];
}

/** The .lp has SOS1 sets for the pairs, and the .mof.json is the model itself. */
function save({ family, seed, variant, method, engine, problem }: Trial): void {
  mkdirSync(flags.out, { recursive: true });
  const stem = join(flags.out, `${family}-${seed}.${variant}-${method}-${engine}`);
  writeFileSync(`${stem}.lp`, writeProblem(sos1Model(problem), 'lp').text);
  writeFileSync(`${stem}.mof.json`, writeProblem(problem, 'mof').text);
}

const tally = new Tally();
for (const family of families) {
  for (const trial of trialsOf({
    families: [family],
    methods,
    engines,
    variants,
    timeLimit,
    seeds: seedsOf(family),
  })) {
    tally.add(trial);
    if (trial.finding?.kind !== 'false' && trial.finding?.kind !== 'unproved') continue;
    console.error(describeTrial(trial));
    save(trial);
  }
}
console.log(tally.table());
if (tally.total.false + tally.total.unproved > 0)
  console.error(`\nThe models listed above are in ${flags.out}`);
process.exitCode = tally.total.false > 0 ? 1 : 0;
