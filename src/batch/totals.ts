import { readPrice } from './prices';

const LABEL = /^((grand |sub-?)?totals?|sum|summe|gesamt(summe)?|totaal|totale|somme|suma)(:|\s|$)/i;
const DOMAIN_NAME = /\.\p{L}/u;

/** Recognises a row of totals: by its label, or by numbers that are the sums of the rows above. */
export class Totals {
  private readonly sums: number[] = [];
  private rows = 0;

  add(cells: string[]): void {
    this.rows++;
    for (const [column, cell] of cells.entries()) this.sums[column] = (this.sums[column] ?? 0) + (numberIn(cell) || 0);
  }

  matches(cells: string[]): boolean {
    const filled = [...cells.entries()].filter(([, cell]) => cell.trim() !== '');
    const numbers = filled.filter(([, cell]) => !Number.isNaN(numberIn(cell)));
    const words = filled.filter((one) => !numbers.includes(one)).map(([, cell]) => cell.trim());
    if (words.some((word) => DOMAIN_NAME.test(word))) return false;
    if (words.some((word) => LABEL.test(word))) return true;
    // Otherwise it could be an order that lacks its name. Beside the sums it may have only a currency.
    const isSum = ([column, cell]: [number, string]) => Math.abs(numberIn(cell) - (this.sums[column] ?? 0)) < 0.005;
    return (
      this.rows > 1 && numbers.length > 0 && numbers.every(isSum) && words.every((word) => /^[A-Z]{3}$/.test(word))
    );
  }
}

function numberIn(cell: string): number {
  const digits = /^[\p{Lu}\p{Sc}\s]{0,4}(\d[\d.,'’\s]*)[\p{Lu}\p{Sc}]{0,3}$/u.exec(cell.trim())?.[1];
  const price = digits === undefined ? undefined : readPrice(digits.trim());
  return price && price.fault === undefined ? Number(price.amount) : NaN;
}
