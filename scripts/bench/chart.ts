import { create } from 'xmlbuilder2';
import type { Figure } from './figure';

const [LABELS, BAR, ROW, TOP] = [330, 400, 28, 34];

/** A bar for each rate, as its part of the limit, with a mark at the target. */
export function chartOf(figures: Figure[]): string {
  const rows = figures.flatMap(({ work, share }) => (share ? { work, ...share } : []));
  const [width, height] = [LABELS + BAR + 60, TOP + rows.length * ROW + 8];
  const font = { 'font-family': 'sans-serif', 'font-size': 13 };
  const svg = create().ele('http://www.w3.org/2000/svg', 'svg', { width, height, ...font });
  svg.ele('rect', { width, height, fill: '#fff' });
  svg.ele('text', { x: LABELS, y: 20 }).txt('Part of the limit reached; the mark is the target');
  for (const [row, { work, reached, wanted }] of rows.entries()) {
    const y = TOP + row * ROW;
    svg.ele('text', { x: LABELS - 10, y: y + 14, 'text-anchor': 'end' }).txt(work);
    svg.ele('rect', { x: LABELS, y, width: BAR, height: 18, fill: '#e8ebee' });
    svg.ele('rect', {
      x: LABELS,
      y,
      width: Math.round(BAR * reached),
      height: 18,
      fill: reached >= wanted ? '#3b7dbf' : '#d1783c',
    });
    svg.ele('rect', { x: Math.round(LABELS + BAR * wanted) - 1, y: y - 3, width: 2, height: 24 });
    svg.ele('text', { x: LABELS + BAR + 8, y: y + 14 }).txt(`${Math.round(reached * 100)}%`);
  }
  return `${svg.end({ headless: true, prettyPrint: true })}\n`;
}
