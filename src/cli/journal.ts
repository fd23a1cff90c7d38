import type { z } from 'zod';
import { closeEntry, FINAL_OUTCOMES, getEntry, type JournalScope, listEntries } from '../admin/journal';
import { loadService } from '../config/load';
import { parseTime } from '../epp/response/dates';
import { check, describeFaults } from '../input/check';
import { fields, listOf, normalisedText, oneOf, singleLine, wholeNumber } from '../input/fields';
import { printable, printableJson, UsageError } from '../util/text';
import type { GlobalFlags } from './flags';
import { sourcesFrom } from './sources';
import { table } from './table';

const time = normalisedText(
  (text) => (parseTime(text) === undefined ? undefined : text),
  'must be a date or time such as 2027-04-03T10:00Z',
);

const listFlags = fields({
  key: singleLine(200).optional(),
  name: singleLine(255).optional(),
  transaction: singleLine(255).optional(),
  outcome: listOf(oneOf([...FINAL_OUTCOMES, 'unknown', 'open'])).optional(),
  since: time.optional(),
  until: time.optional(),
  limit: wholeNumber(1, 1_000_000),
});

const closeFlags = fields({ outcome: oneOf(FINAL_OUTCOMES), note: singleLine(1000).optional() });

type Flags = GlobalFlags & Record<string, unknown>;

export async function list(flags: Flags): Promise<void> {
  const { key, name, transaction, outcome, since, until, limit } = flags;
  const given = readFlags(listFlags, { key, name, transaction, outcome, since, until, limit });
  const { entries: writes, hasMore } = await listEntries(scopeOf(flags), given);
  if (flags.json) {
    print(writes.map((write) => printableJson(write)));
    return;
  }
  if (writes.length === 0) {
    console.error('No write matches.');
    return;
  }

  const head = ['TIME', 'LOGIN', 'ENTRY', 'COMMAND', 'OBJECT', 'OUTCOME', 'CODE', 'KEY', 'CLTRID', 'SVTRID'];
  const rows = writes.map((write) => [
    ...[write.time, write.registry, write.id, write.command, write.objects.join(' '), write.outcome],
    ...[write.result?.resultCode, write.idempotencyKey, write.transactionId, write.serverTransactionId],
  ]);
  print(table([head, ...rows]));
  if (hasMore) console.error(`There are more than these ${writes.length}: narrow it, or raise --limit.`);
}

export async function show(id: string, flags: Flags): Promise<void> {
  const entry = await getEntry(scopeOf(flags), id);
  print([printableJson(entry, flags.json ? undefined : 2)]);
}

export async function close(id: string, flags: Flags): Promise<void> {
  const { outcome, note } = readFlags(closeFlags, { outcome: flags.outcome, note: flags.note });
  const closed = await closeEntry(scopeOf(flags), id, outcome, note);
  const summary = `Closed ${closed.id} as ${outcome}. The worker publishes command.finished for it.`;
  print([flags.json ? printableJson(closed) : printable(summary)]);
}

function scopeOf(flags: Flags): JournalScope {
  return {
    config: loadService(sourcesFrom(flags)),
    logins: flags.registries,
    onNoJournal: (location) => console.error(`There is no journal in ${location} yet.`),
  };
}

function readFlags<T>(schema: z.ZodType<T>, given: object): T {
  const { value, faults } = check(schema, given);
  if (!faults) return value;
  throw new UsageError(
    describeFaults(faults.map(({ field, message }) => ({ field: `--${field.replace(/\[.*/, '')}`, message }))),
  );
}

function print(lines: string[]): void {
  for (const text of lines) process.stdout.write(`${text}\n`);
}
