export interface Figure {
  work: string;
  measured: string;
  /** Some figures only inform, and have neither of these. */
  target?: string;
  holds?: boolean;
  /** For the chart: the part of the limit that was reached, and the part that was asked for. */
  share?: { reached: number; wanted: number };
}

export const percent = (part: number) => `${(part * 100).toFixed(0)}%`;
export const rate = (perSecond: number) => `${perSecond.toFixed(perSecond < 100 ? 1 : 0)}/s`;

export function shareOf(work: string, perSecond: number, limit: number, wanted: number): Figure {
  const reached = perSecond / limit;
  const measured = `${rate(perSecond)}, ${percent(reached)} of ${rate(limit)}`;
  return { work, measured, target: percent(wanted), holds: reached >= wanted, share: { reached, wanted } };
}
