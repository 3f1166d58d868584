import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { example1Frontier, found, proved, tablesOf } from '../../fixtures/result-rows.ts';
import { compare, example1, example2, example3, sweep } from '../index.ts';
import { report } from './report.ts';

const HOSTILE = '</title></script><img src=x onerror="window.hit=1">&amp;\u0001/../é';
const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((place) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(place, name)))
  .find(existsSync);

const folder = mkdtempSync(join(tmpdir(), 'mpec-report-'));
const run = join(folder, 'run');
let paper: Awaited<ReturnType<typeof report>>;
let hostile: Awaited<ReturnType<typeof report>>;

const textOf = (file) =>
  readFileSync(file, 'utf8')
    .replace(/<[^>]+>/g, '')
    .replaceAll('\u00a0', ' ');

beforeAll(async () => {
  await compare([example1(), example2(), example3()], {
    methods: ['penalty', 'frontier', 'sos1'],
    L: 10,
    out: run,
    workers: 1,
  });
  paper = await report(run, { svg: join(folder, 'svg') });
  const runs = [
    proved('b', 'sos1', 9, { seconds: 10 }),
    { instance: 'c', method: 'sos1', status: 'error', message: HOSTILE },
    proved(HOSTILE, 'sos1', 0, { seconds: 0.5, fPen: 17, family: HOSTILE }),
    proved(HOSTILE, 'big-m', 6, { seconds: 3 }),
    proved('b', 'big-m', 9, { seconds: 2e-7 }),
  ];
  const unsettled = example1Frontier('b').map((row) => ({ ...row, complementary: null }));
  const frontier = [...example1Frontier(HOSTILE), ...unsettled];
  hostile = await report(tablesOf({ runs, frontier }), {
    out: join(folder, 'hostile.html'),
    svg: join(folder, 'hostile'),
  });
});
afterAll(() => rmSync(folder, { recursive: true }));

describe('the report', () => {
  it("opens with the paper's findings, and ends with how they were obtained", () => {
    expect(paper.file).toBe(join(run, 'report.html'));
    const text = textOf(paper.file);
    expect(text).toContain(
      'Some scalar L gives a complementary solution on 2 of 3 instances (67 %). On 1, no L does.',
    );
    expect(text).toContain('sos1 solves 3 of 3 instances (100 %), with proof.');
    // At L = 10, Example 1 gives 6 for 0, and Example 3 gives -10 for -20.
    expect(text).toContain('penalty finds a complementary point on 2 of 3 instances (67 %).');
    expect(text).toContain('is at most 600 %');
    expect(text).toMatch(
      /Penalty or SOS1, on these instances\?\s*SOS1\.sos1 gives the best known answer on 3 of 3.*penalty gives it on 0/,
    );
    expect(text).toContain('arXiv:1807.09340');
    // The frontier of Example 2 is one point, so it gets a line and no figure.
    expect(text).toContain('example-2: No L gives a complementary solution.');
    expect(text).toMatch(/complementarity 1e-6[\s\S]*highs \d[\s\S]*core/);
  });

  it.each([
    [[5, 0.001], [5, 1], 'Either: the penalty is as good here and faster'],
    [[5, 1], [5, 1], 'SOS1: the penalty is as good here, but not clearly faster'],
    [[4, 1], [null, 9], 'The penalty, within this time limit'],
  ])('weighs a penalty run %j against an SOS1 run %j', async ([f, seconds], [optimum, time], answer) => {
    const search =
      optimum === null ? { ...found('a', 'sos1', 5), status: 'time-limit' } : proved('a', 'sos1', optimum);
    const runs = [
      found('a', 'penalty:L=1', 7),
      found('a', 'penalty:L=2', f, { seconds }),
      { ...search, seconds: time },
    ];
    const text = textOf((await report(tablesOf({ runs }), { out: join(folder, 'weighed.html') })).file);
    expect(text).toContain(answer);
    expect(text).toContain('penalty:L=2, the best of 2 penalty variants');
  });

  it('draws time and share against a parameter', async () => {
    const results = await compare('gen:lpcc-yu:pairs=4:density=0.25,0.75:seeds=1..2', { workers: 1 });
    const { figures } = await report(results, {
      by: 'density',
      out: join(folder, 'by.html'),
      svg: join(folder, 'by'),
    });
    expect(figures.slice(0, 2).map((file) => basename(file))).toEqual([
      'time-by-density.svg',
      'share-by-density.svg',
    ]);
    expect(textOf(figures[0])).toMatch(/penalty.*sos1.*0\.25.*0\.75.*density/s);
  });

  it('writes each figure alone', () => {
    expect(readdirSync(join(folder, 'svg')).map((name) => basename(name, '.svg'))).toEqual([
      'frontier-example-1',
      'frontier-example-3',
      'gap-time',
      'lbar',
      'profile-reached',

      'share-frontier',
    ]);
    expect(textOf(join(folder, 'svg', 'frontier-example-1.svg'))).toMatch(/optimum[\s\S]*L = 2/);
    for (const file of [...paper.figures, ...hostile.figures])
      expect(readFileSync(file, 'utf8')).not.toMatch(/NaN|undefined/);
    expect(hostile.figures).toContain(join(folder, 'hostile', 'profile-solved.svg'));
    expect(new Set(hostile.figures.map(dirname))).toEqual(new Set([join(folder, 'hostile')]));
  });

  it('draws a sweep, and survives a run without rows', async () => {
    const swept = await report(await sweep(example1(), { L: [0.1, 1, 10], workers: 1 }), {
      out: join(folder, 'sweep.html'),
    });
    expect(textOf(swept.file)).toContain(
      'The sweep over 3 values of L finds a complementary point on 1 of 1 instance.',
    );
    expect(textOf(swept.file)).toContain('complementary point at 2 of the 3 values of L');
    expect(textOf((await report(tablesOf({}), { out: join(folder, 'empty') })).file)).toContain(
      'no rows yet',
    );
  });

  it('does not grow with the run, and still shows a contradiction in its last instance', async () => {
    const reportOn = (count) => {
      const names = Array.from({ length: count }, (_, k) => `i${k}`);
      const runs = names.flatMap((name, k) => [
        proved(name, 'sos1', k === count - 1 ? 1 : 0, { seconds: 1 + (k % 50) }),
        found(name, 'penalty', 6),
      ]);
      return report(tablesOf({ runs, frontier: names.flatMap(example1Frontier) }), {
        out: join(folder, `${count}.html`),
        instances: 3,
      });
    };
    const [small, large] = [await reportOn(500), await reportOn(5000)];
    expect(statSync(large.file).size).toBeLessThan(1.1 * statSync(small.file).size);
    const page = readFileSync(large.file, 'utf8');
    expect(page).toContain('<tbody><tr class="contradicted"><td>i4999</td>');
    expect(page).toContain('<title>i4999</title>');
  });
});

describe.skipIf(executablePath === undefined)('the page in a browser (needs chromium on the PATH)', () => {
  let browser: Awaited<ReturnType<typeof chromium.launch>>;
  beforeAll(async () => {
    const args = [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ];
    browser = await chromium.launch({ executablePath, args });
  });
  afterAll(() => browser?.close());

  async function open(file, width = 1200) {
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    const [requests, complaints] = [[], []];
    page.on('request', (request) => requests.push(request.url()));
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    await page.goto(pathToFileURL(file).href);
    return { page, requests, complaints };
  }

  it.each([1200, 360])(
    'loads nothing, and keeps its figures and their text in view at %i pixels',
    async (width) => {
      const { page, requests, complaints } = await open(paper.file, width);
      expect(requests).toEqual([pathToFileURL(paper.file).href]);
      expect(complaints).toEqual([]);
      expect(await page.locator('figure > svg').count()).toBe(paper.figures.length);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      const clipped = await page.$$eval('figure text', (texts) =>
        texts
          .filter((text) => {
            const [inner, outer] = [text, text.closest('figure > svg')].map((element) =>
              element.getBoundingClientRect(),
            );
            return (
              inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1
            );
          })
          .map((text) => text.textContent),
      );
      expect(clipped).toEqual([]);
    },
  );

  it('sorts by number, with contradictions on top and empty cells last', async () => {
    const { page } = await open(hostile.file);
    const seconds = () => page.locator('#runs td:nth-child(7)').allTextContents();
    await page.locator('#runs').getByRole('button', { name: 'seconds' }).click();
    expect(await seconds()).toEqual(['3', '2e-7', '0.5', '10', '']);
    await page.locator('#runs').getByRole('button', { name: 'seconds' }).click();
    expect(await seconds()).toEqual(['3', '10', '0.5', '2e-7', '']);
  });

  it("shows an error's cause on the first screen of a phone", async () => {
    const { page } = await open(hostile.file, 400);
    const box = await page.locator('#errors li').boundingBox();
    expect(await page.locator('#errors li').textContent()).toContain('onerror');
    expect([box.x + box.width <= 400, box.y + box.height <= 800]).toEqual([true, true]);
  });

  it('shows names as text, on the page and in well-formed SVG files', async () => {
    const { page, complaints } = await open(hostile.file);
    const shown = HOSTILE.replace('\u0001', '\uFFFD');
    expect(await page.locator('#runs td').first().textContent()).toBe(shown);
    expect(await page.locator('#instances svg > title').first().textContent()).toBe(shown);
    expect([await page.locator('img').count(), await page.locator('script').count(), complaints]).toEqual([
      0,
      1,
      [],
    ]);
    const sources = [...hostile.figures, ...paper.figures].map((file) => readFileSync(file, 'utf8'));
    const faults = await page.evaluate(
      (all) =>
        all
          .map(
            (source) =>
              new DOMParser().parseFromString(source, 'image/svg+xml').querySelector('parsererror, img')
                ?.textContent,
          )
          .filter((fault) => fault !== undefined),
      sources,
    );
    expect(faults).toEqual([]);
  });
});
