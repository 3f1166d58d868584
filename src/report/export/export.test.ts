import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { example1Frontier, found, proved, tablesOf } from '../../../fixtures/result-rows.ts';
import { compare } from '../../index.ts';
import { EXPORT_TABLES, SUMMARY_NAMES } from '../../statistics/names.ts';
import { exportTables } from './export.ts';

const hasPyarrow = spawnSync('python3', ['-c', 'import pyarrow']).status === 0;
const hasLatex = spawnSync('pdflatex', ['--version']).status === 0;
const folder = mkdtempSync(join(tmpdir(), 'mpec-export-'));
afterAll(() => rmSync(folder, { recursive: true }));

const textOf = async (runs, options) => [...(await exportTables(tablesOf({ runs }), options)).text].join('');

describe('text formats', () => {
  it('keeps formulas as text in CSV, negative numbers as numbers, and absent values empty', async () => {
    const runs = ['=1+1', '+a', '-b', '@c', 'd'].map((name) => found(name, 'penalty', -0.1 - 0.2));
    const rows = parse(await textOf(runs), { columns: true });
    expect(rows.map(({ instance }) => instance)).toEqual(["'=1+1", "'+a", "'-b", "'@c", 'd']);
    expect(rows[0]).toMatchObject({
      objective: '-0.30000000000000004',
      bound: '',
      maxViolation: '0',
      complementary: 'true',
    });
  });

  it('gives a CSV reader any name back', async () => {
    const name = fc.string({ unit: fc.constantFrom(...'a,";\n\r\t é😀') }).map((text) => `x${text}`);
    await fc.assert(
      fc.asyncProperty(name, async (instance) => {
        expect(parse(await textOf([found(instance, 'penalty', 1)]), { columns: true })[0].instance).toBe(
          instance,
        );
      }),
      { seed: 4, numRuns: 50 },
    );
  });

  it('escapes LaTeX, and sets small numbers as powers of ten', async () => {
    const text = await textOf([found('[a]_b & 5% #$ {\\x} ~^<', 'penalty', -1.5e-7)], {
      format: 'latex',
      columns: ['instance', 'method', 'objective'],
    });
    expect(text).toContain(
      String.raw`{[}a{]}\_b \& 5\% \#\$ \{\textbackslash{}x\} \textasciitilde{}\textasciicircum{}\textless{} & penalty`,
    );
    expect(text).toContain(String.raw`$-1.5 \times 10^{-7}$`);
    expect(text).toMatch(/^\\begin\{tabular\}\{llr\}\n\\toprule\n[\s\S]*\\end\{tabular\}\n$/);
  });

  it('keeps a Markdown row in one piece', async () => {
    const text = await textOf([found('a|b\n<i>*c*_d_e', 'penalty', 1)], { format: 'markdown' });
    expect(text.split('\n')[2]).toMatch(/^\| a\\\|b \\<i\\>\\\*c\\\*\\_d_e \| set \|/);
  });

  it('writes statistics too', async () => {
    const text = await textOf([proved('a', 'sos1', 1), found('a', 'penalty', 2)], {
      table: 'gaps',
      by: 'family',
    });
    expect(parse(text, { columns: true })[1]).toMatchObject({
      family: 'set',
      method: 'penalty',
      gapMax: '1',
    });
  });
});

describe('the table of instances', () => {
  const runs = [
    found('a', 'penalty:L=1', 3, { seconds: 0.1 }),
    { ...found('a', 'penalty:L=2', 1, { seconds: 0.2 }), status: 'not-complementary', complementary: false },
    proved('a', 'sos1', 2, { seconds: 5 }),
    found('b', 'penalty:L=1', 8, { seconds: 0.3, sense: 'max' }),
    found('b', 'penalty:L=2', 7, { seconds: 0.1, sense: 'max' }),
  ];

  it('sets in bold the best complementary value, and the best time among the runs that deserve it', async () => {
    expect((await textOf(runs, { table: 'instances', format: 'markdown' })).split('\n').slice(2, 4)).toEqual([
      '| a | feasible | 3 | 0.1 | not compl. | 1 | 0.2 | optimal | **2** | **5** |',
      '| b | feasible | **8** | **0.3** | feasible | 7 | 0.1 |  |  |  |',
    ]);
  });

  it('gives programs flags in place of bold type', async () => {
    expect(parse(await textOf(runs, { table: 'instances' }), { columns: true })[0]).toMatchObject({
      'penalty:L=2 status': 'not-complementary',
      'penalty:L=2 bestValue': 'false',
      'sos1 bestValue': 'true',
    });
  });
});

describe('the returned text', () => {
  it('serves as pieces and as a string, and names the remedy where only a string will do', async () => {
    const { text } = await exportTables(tablesOf({ runs: [proved('a', 'sos1', 1)] }), {
      columns: ['instance', 'status'],
    });
    const whole = 'instance,status\na,optimal\n';
    expect([[...text].join(''), `${text}`, inspect(text), JSON.parse(JSON.stringify(text))]).toEqual(
      Array(4).fill(whole),
    );
    expect([text.length, text.split('\n')[1]]).toEqual([whole.length, 'a,optimal']);
    expect(() => writeFileSync(join(folder, 'text'), text)).toThrow(/use String\(text\)/);
  });
});

describe.skipIf(!hasLatex)('LaTeX (needs pdflatex)', () => {
  it("compiles every table, and none overflows an article's page", async () => {
    const methods = [
      'penalty:L=0.001',
      'big-m:M=100000:solver=highs',
      'sos1-schur:engine=highs:solver=scip',
      'frontier',
    ];
    const names = [
      'W'.repeat(60),
      '[a]_b & 5% #$ {\\x} ~^<',
      ...Array.from({ length: 50 }, (_, k) => `lpcc-yu_pairs200_density0.25_seed${k}`),
    ];
    const runs = names.flatMap((name, k) =>
      methods.map((method, m) =>
        (m === 2 ? proved : found)(name, method, -1.23456e-7 * (1 + m) - (k === 0 && m === 0 ? 1e12 : 0), {
          seconds: 1.234e-5 * (1 + k),
          maxViolation: 1.23e-13,
          family: `a-rather-long-family-${k % 2}`,
          parameters: `{"density":0.${1 + (k % 3)}25}`,
          lBar: 1.234e-7,
        }),
      ),
    );
    const tables = tablesOf({
      runs,
      frontier: example1Frontier(names[0]),
      points: [{ instance: names[0], L: 1e-9, status: 'feasible' }],
    });
    const body = [];
    for (const table of EXPORT_TABLES) {
      for (const by of SUMMARY_NAMES.includes(table)
        ? [undefined, ['family', 'size', 'L', 'density']]
        : [undefined])
        body.push(
          `\\clearpage\\noindent\n${(await exportTables(tables, { table, by, format: 'latex' })).text}`,
        );
    }
    const source = [
      '\\documentclass{article}\\usepackage{booktabs,longtable}\\begin{document}',
      ...body,
      '\\end{document}',
    ];
    writeFileSync(join(folder, 'tables.tex'), source.join('\n'));
    const args = ['-halt-on-error', '-interaction=nonstopmode', 'tables.tex'];
    const log = execFileSync('pdflatex', args, { cwd: folder, encoding: 'utf8' });
    expect(log.match(/^Overfull.*/gm)).toBeNull();
    expect(log).toContain('Output written on tables.pdf');
  });
});

describe('files', () => {
  const tables = tablesOf({ runs: [proved('a', 'sos1', 1)], points: [{ L: 1, status: 'feasible' }] });

  it('takes the format from the name, and fills a folder with every table that has rows', async () => {
    const { files } = await exportTables(tables, { out: join(folder, 'new', 'x.tex') });
    expect(readFileSync(files[0], 'utf8')).toContain('\\toprule');
    await exportTables(tables, { out: join(folder, 'all'), format: 'parquet' });
    expect(readdirSync(join(folder, 'all'))).toEqual(['points.parquet', 'runs.parquet']);
  });

  it('refuses what it cannot honour, and never writes over a run', async () => {
    writeFileSync(join(folder, 'manifest.json'), 'kept');
    for (const [options, message] of [
      [{ out: join(folder, 'x.xlsx') }, /tells no format/],
      [{ out: join(folder, 'x.csv'), format: 'latex' }, /says csv, not latex/],
      [{ table: 'results' }, /no table "results"/],
      [{ columns: ['objectiv'] }, /Did you mean objective/],
      [{ by: 'family' }, /applies to a table of statistics/],
      [{ out: join(folder, 'manifest.json'), format: 'csv' }, /belongs to the run/],
      [{ out: join(folder, 'manifest.json', 'x.csv') }, /cannot write/],
    ]) {
      await expect(exportTables(tables, options)).rejects.toThrow(message);
    }
    expect(readFileSync(join(folder, 'manifest.json'), 'utf8')).toBe('kept');
    expect(existsSync(join(folder, 'x.csv'))).toBe(false);
  });

  it.skipIf(!hasPyarrow)(
    'gives pyarrow the same rows from Arrow and Parquet, nulls intact (needs pyarrow)',
    async () => {
      const run = join(folder, 'run');
      const models = ['fixtures/paper/example-2.lp', 'fixtures/cases/infeasible-pair.lp'];
      await compare(models, { methods: ['frontier', 'sos1'], out: run, workers: 1 });
      for (const table of EXPORT_TABLES) await exportTables(run, { format: 'parquet', table });
      const script = `
import glob, json, sys, pyarrow.ipc as ipc, pyarrow.parquet as pq
for file in glob.glob(sys.argv[1] + '/*.parquet'):
    pq.read_table(file).validate(full=True)
for name in ['frontier', 'runs']:
    arrow = ipc.open_file(f'{sys.argv[1]}/{name}.arrow').read_all()
    arrow.validate(full=True)
    parquet = pq.read_table(f'{sys.argv[1]}/{name}.parquet')
    assert arrow.schema.types == parquet.schema.types and arrow.to_pylist() == parquet.to_pylist()
print(json.dumps([row for row in parquet.to_pylist() if row['method'] == 'sos1']))`;
      const rows = JSON.parse(execFileSync('python3', ['-c', script, run], { encoding: 'utf8' }));
      const of = (name) => rows.find(({ instance }) => instance === name);
      expect(of('example-2')).toMatchObject({ status: 'optimal', complementary: true, L: null, pairs: 1 });
      expect(of('example-2').objective).toBeCloseTo(0, 9);
      expect(of('infeasible-pair')).toMatchObject({
        status: 'infeasible',
        objective: null,
        complementary: null,
      });
    },
  );
});
