import type { InstanceFrontier } from '../../statistics/instance-frontier.ts';
import type { Markup } from '../markup.ts';
import { frontierFigure } from './frontier.ts';

/** A figure as the content of an .svg file. */
export function svgDocument(figure: Markup): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${figure.source}\n`;
}

export function frontierSvg(model: {
  readonly name: string;
  readonly map: Omit<InstanceFrontier, 'name' | 'optimum'>;
  readonly optimum?: InstanceFrontier['optimum'];
}): string {
  return svgDocument(frontierFigure({ ...model.map, name: model.name, optimum: model.optimum ?? null }));
}
