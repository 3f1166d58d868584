// What all figures share. A figure is one SVG that holds its own title and legend, so it can stand alone.

import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Markup, markup, printable } from '../markup.ts';

/** About one column of a paper, so that the type keeps its size there and on a phone. */
export const WIDTH = 440;
const FONT_SIZE = 12.5;
const FONT = 'Helvetica, Arial, sans-serif';
const LINE_HEIGHT = 19;
const LONGEST_TEXT = 56;

/** Stands in a label for the paper's L with a bar. Fonts misplace a combining bar, so a line is drawn instead. */
export const L_BAR = '\uE000';
const OVERLINED_L =
  '<tspan font-family="serif" font-style="italic" font-size="15" text-decoration="overline">L</tspan>';

/** The palette of Okabe and Ito, which readers with any common colour blindness can tell apart. */
export const COLOURS = {
  blue: '#0072b2',
  vermilion: '#d55e00',
  green: '#009e73',
  purple: '#cc79a7',
  orange: '#e69f00',
  sky: '#56b4e9',
  black: '#1a1a1a',
  grey: '#767676',
};

/** How a series is drawn. Its symbol and dashes say what its colour says. */
export interface Look {
  readonly label: string;
  readonly colour: string;
  readonly symbol?: Plot.SymbolName;
  readonly hollow?: boolean;
  /** Absent for a series without a line. */
  readonly dashes?: string;
  readonly thickness?: number;
}

export interface Panel {
  readonly svg: Markup;
  readonly height: number;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

const SERIES: readonly Omit<Look, 'label'>[] = [
  { colour: COLOURS.blue, symbol: 'circle', dashes: 'none' },
  { colour: COLOURS.vermilion, symbol: 'square', dashes: '7 3' },
  { colour: COLOURS.green, symbol: 'triangle', dashes: '2 2.5' },
  { colour: COLOURS.purple, symbol: 'diamond', dashes: '8 3 2 3' },
  { colour: COLOURS.orange, symbol: 'star', dashes: '4 4' },
  { colour: COLOURS.sky, symbol: 'cross', dashes: '12 3' },
  { colour: COLOURS.black, symbol: 'wye', dashes: '1 4' },
  { colour: COLOURS.grey, symbol: 'hexagon', dashes: '8 2 2 2 2 2' },
];
export const MOST_SERIES = SERIES.length;

const { document } = parseHTML('<!doctype html><html><body></body></html>');

export function seriesLook(index: number, label: string): Look {
  return { ...SERIES[index % SERIES.length], hollow: index >= SERIES.length, label };
}

export function lineOf(points: readonly Point[], look: Look, options: Plot.LineOptions = {}): Plot.Markish {
  const style = { stroke: look.colour, strokeWidth: look.thickness ?? 1.8, strokeDasharray: look.dashes };
  return Plot.line(points, { x: 'x', y: 'y', ...style, strokeLinecap: 'butt', ...options });
}

export function dotsOf(points: readonly Point[], look: Look, options: Plot.DotOptions = {}): Plot.Markish {
  const style = { fill: look.hollow ? 'white' : look.colour, stroke: look.colour, strokeWidth: 1.2 };
  return (
    look.symbol && Plot.dot(points, { x: 'x', y: 'y', r: 3.8, symbol: look.symbol, ...style, ...options })
  );
}

export function frame(): Plot.Markish {
  return Plot.frame({ stroke: COLOURS.grey });
}

export function panel(options: Plot.PlotOptions & { height: number }): Panel {
  const axis = { labelAnchor: 'center', labelArrow: 'none', tickSize: 4 } as const;
  const svg = Plot.plot({
    document,
    width: WIDTH,
    marginLeft: 66,
    marginRight: 18,
    marginTop: 10,
    marginBottom: 42,
    ...options,
    x: { ...axis, ...options.x },
    y: { ...axis, ...options.y },
  });
  // Editors and converters ignore style sheets in places; the attributes of the outer element suffice.
  svg.querySelector('style')?.remove();
  for (const name of ['class', 'font-family', 'font-size']) svg.removeAttribute(name);
  const source = svg.outerHTML.replace(/>([^<>]*)\uE000(?=[^<>]*<)/g, `>$1${OVERLINED_L}`);
  return { svg: new Markup(source), height: options.height };
}

/** The title, the legend and the panels, from top to bottom. */
export function figure(title: string, legend: readonly Look[], panels: readonly Panel[]): Markup {
  let height = 24;
  const body = [legendPanel(legend), ...panels].map((part) => {
    height += part.height;
    return markup`<g transform="translate(0 ${height - part.height})">${part.svg}</g>`;
  });
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="${FONT}" font-size="${FONT_SIZE}" color="${COLOURS.black}" fill="${COLOURS.black}"><title>${title}</title><rect width="100%" height="100%" fill="white"/><text x="4" y="15" font-size="13.5" font-weight="bold">${shortened(title)}</text>${body}</svg>`;
}

function legendPanel(looks: readonly Look[]): Panel {
  let [left, row] = [0, 0];
  const marks = looks.map((look) => {
    const label = shortened(look.label);
    const sample = look.dashes ? 28 : look.symbol ? 12 : 0;
    const indent = sample && sample + 4;
    const width = indent + textWidth(label);
    if (left > 0 && left + width > WIDTH - 8) [left, row] = [0, row + 1];
    const [x, y] = [left + 4, (row + 0.5) * LINE_HEIGHT];
    left += width + 12;
    return [
      look.dashes
        ? lineOf(
            [
              { x, y },
              { x: x + sample, y },
            ],
            look,
          )
        : null,
      dotsOf([{ x: x + sample / 2, y }], look),
      Plot.text([[x + indent, y]], { text: () => label, textAnchor: 'start' }),
    ];
  });
  if (looks.length === 0) return { svg: markup``, height: 0 };
  const identity = { type: 'identity', axis: null } as const;
  return panel({ height: (row + 1) * LINE_HEIGHT + 2, x: identity, y: identity, marks });
}

/** An estimate, since there is no browser to measure with. */
function textWidth(text: string): number {
  const ems = (character: string): number => {
    if (/[fijlrt .,:()-]/.test(character)) return 0.3;
    return /[mwA-Z\u2e80-\uffff]/.test(character) ? 0.85 : 0.56;
  };
  return FONT_SIZE * [...text].reduce((total, character) => total + ems(character), 0);
}

export function shortened(text: string, longest = LONGEST_TEXT): string {
  const characters = [...printable(text)];
  if (characters.length <= longest) return characters.join('');
  const half = longest >> 1;
  return `${characters.slice(0, half).join('')}…${characters.slice(1 - half).join('')}`;
}
