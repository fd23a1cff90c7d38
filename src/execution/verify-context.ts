import type { EarlierWrite, IdRewrite, VerifyContext } from '../epp/operation';
import { parseTime } from '../epp/response/dates';
import type { Entry } from '../journal/journal';
import { URGENT } from '../session/priority-scheduler';
import type { LoginContext } from './login-context';
import { readSenderFor } from './read-sender';
import { wasApplied } from './recent-writes';
import { CLOCK_SLACK_MS, placeDate } from './timing';

const MAX_HISTORY = 50;

/** The journal's note of how the registry was last seen to rewrite a contact's id. */
export const ID_REWRITE_NOTE = 'idRewrite';

/** The successful writes to an entry's objects, latest first. */
export async function historyOf({ journal }: LoginContext, { subjects }: Entry): Promise<Entry[]> {
  const earlier = await journal.find({ subjects, standings: ['done', 'pending'], limit: MAX_HISTORY });
  return earlier.filter(wasApplied);
}

/** What a write's `verify` may use to find out whether the write took effect. */
export function verifyContextFor(
  { pool, journal, settings }: LoginContext,
  entry: Entry,
  history: Entry[],
  facts: Pick<VerifyContext, 'isEarly' | 'isRepeatRefused'>,
  signal: AbortSignal,
): VerifyContext {
  const { time, registryTime } = entry.attempts[0] ?? { time: entry.time, registryTime: entry.time };
  const describe = ({ command, data, result, settledAt = 0 }: Entry): EarlierWrite => ({
    command,
    op: typeof data.op === 'string' ? data.op.trim().toLowerCase() : undefined,
    data: result?.data ?? null,
    isRecent: settledAt > entry.time - settings.readLagMs,
  });
  return {
    ...facts,
    ask: readSenderFor(pool, { priority: URGENT, signal }),
    isOurs: (id) => id?.toLowerCase() === settings.registrarId.toLowerCase(),
    when: (date) => placeDate(date, { from: registryTime, to: pool.registryTime() }, { from: time, to: Date.now() }),
    mayHavePassed: (date) => (parseTime(date) ?? 0) <= Math.max(pool.registryTime(), Date.now()) + CLOCK_SLACK_MS,
    history: () => Promise.resolve(history.map(describe)),
    readsMayLag: settings.readLagMs > 0,
    idRewrite: async () => (await journal.readNote(ID_REWRITE_NOTE)) as IdRewrite | undefined,
  };
}
