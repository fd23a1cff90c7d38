import { masker } from '../registries/masking';
import { type Entry, statusOf } from '../journal/journal';

/** An entry as people and scripts are shown it, with its auth codes masked. */
export function describeEntry(registry: string, entry: Entry) {
  const iso = (time: number) => new Date(time).toISOString();
  const { data, choices, result } = masker.maskData({ data: entry.data, choices: entry.choices, result: entry.result });
  return {
    id: entry.id,
    registry,
    time: iso(entry.time),
    command: entry.command,
    objects: entry.subjects.map((subject) => subject.slice(subject.indexOf(':') + 1)),
    outcome: statusOf(entry),
    idempotencyKey: entry.key,
    correlationId: entry.correlationId,
    transactionId: result?.transactionId ?? entry.attempts.at(-1)?.transactionId ?? null,
    serverTransactionId: result?.serverTransactionId ?? null,
    attempts: entry.attempts.map(({ transactionId, time }) => ({ transactionId, time: iso(time) })),
    settledAt: entry.settledAt === undefined ? undefined : iso(entry.settledAt),
    doubt: entry.doubt?.reason,
    note: entry.remark,
    data,
    choices: choices ?? undefined,
    result,
  };
}
