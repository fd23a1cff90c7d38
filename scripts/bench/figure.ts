import { create } from 'xmlbuilder2';

/** One row of the benchmark's report. */
export interface Figure {
  work: string;
  measured: string;
  /** A figure that is only informative has no `target` and no `holds`. */
  target?: string;
  holds?: boolean;
  /** For the chart: the share of the limit that was reached, and the share that is the target. */
  share?: { reached: number; wanted: number };
}

export const percent = (part: number) => `${(part * 100).toFixed(0)}%`;
export const rate = (perSecond: number) => `${perSecond.toFixed(perSecond < 100 ? 1 : 0)}/s`;

export function shareOf(work: string, perSecond: number, limit: number, wanted: number): Figure {
  const reached = perSecond / limit;
  const measured = `${rate(perSecond)}, ${percent(reached)} of ${rate(limit)}`;
  return { work, measured, target: percent(wanted), holds: reached >= wanted, share: { reached, wanted } };
}

const [LABEL_WIDTH, BAR_WIDTH, ROW_HEIGHT, TOP_MARGIN] = [330, 400, 28, 34];

/** Draws an SVG chart with a bar for each rate, as a share of its limit, and a mark at the target. */
export function chartOf(figures: Figure[]): string {
  const rows = figures.flatMap(({ work, share }) => (share ? { work, ...share } : []));
  const [width, height] = [LABEL_WIDTH + BAR_WIDTH + 60, TOP_MARGIN + rows.length * ROW_HEIGHT + 8];
  const font = { 'font-family': 'sans-serif', 'font-size': 13 };
  const svg = create().ele('http://www.w3.org/2000/svg', 'svg', { width, height, ...font });
  svg.ele('rect', { width, height, fill: '#fff' });
  svg.ele('text', { x: LABEL_WIDTH, y: 20 }).txt('Part of the limit reached; the mark is the target');
  for (const [row, { work, reached, wanted }] of rows.entries()) {
    const y = TOP_MARGIN + row * ROW_HEIGHT;
    svg.ele('text', { x: LABEL_WIDTH - 10, y: y + 14, 'text-anchor': 'end' }).txt(work);
    svg.ele('rect', { x: LABEL_WIDTH, y, width: BAR_WIDTH, height: 18, fill: '#e8ebee' });
    svg.ele('rect', {
      x: LABEL_WIDTH,
      y,
      width: Math.round(BAR_WIDTH * reached),
      height: 18,
      fill: reached >= wanted ? '#3b7dbf' : '#d1783c',
    });
    svg.ele('rect', { x: Math.round(LABEL_WIDTH + BAR_WIDTH * wanted) - 1, y: y - 3, width: 2, height: 24 });
    svg.ele('text', { x: LABEL_WIDTH + BAR_WIDTH + 8, y: y + 14 }).txt(`${Math.round(reached * 100)}%`);
  }
  return `${svg.end({ headless: true, prettyPrint: true })}\n`;
}
