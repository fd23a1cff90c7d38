import { type Entry, type Journal, statusOf, UNSETTLED } from './journal';

export async function countUnsettled(journal: Journal): Promise<{ open: number; unknown: number }> {
  return countsOf(await journal.find({ standings: UNSETTLED }));
}

export function countsOf(unsettled: Entry[]): { open: number; unknown: number } {
  const unknown = unsettled.filter((entry) => statusOf(entry) === 'unknown').length;
  return { open: unsettled.length - unknown, unknown };
}
