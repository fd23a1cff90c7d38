import { loadService } from '../config/load';
import { subject } from '../epp/common/objects';
import { normaliseName } from '../epp/inputs/names';
import { bareResult, failure, isSuccess, type Result } from '../epp/reply';
import { DAY_MS, parseTime } from '../epp/response/dates';
import { lastId } from '../execution/settlement';
import { check, describeFaults } from '../input/check';
import { corrected, fields, line, listOf, oneOf, wholeNumber } from '../input/fields';
import { describeEntry } from '../admin/describe-entry';
import { type Entry, JournalError, type Query, statusOf } from '../journal/journal';
import { type JournalReader, openJournalReader } from '../journal/open';
import { printable, printableJson, UsageError } from '../util/text';
import type { GlobalFlags } from './flags';
import { sourcesFrom } from './sources';
import { table } from './table';
import type { z } from 'zod';

const RESEND_MAY_RUN_MS = 5 * 60_000;
const FINAL_OUTCOMES = ['done', 'pending', 'refused', 'unsent'] as const;

const time = corrected(
  (text) => (parseTime(text) === undefined ? undefined : text),
  'must be a date or time such as 2027-04-03T10:00Z',
);

const filters = fields({
  key: line(200).optional(),
  name: line(255).optional(),
  transaction: line(255).optional(),
  outcome: listOf(oneOf([...FINAL_OUTCOMES, 'unknown', 'open'])).optional(),
  since: time.optional(),
  until: time.optional(),
  limit: wholeNumber(1, 1_000_000),
});

const closing = fields({ outcome: oneOf(FINAL_OUTCOMES), note: line(1000).optional() });

type Flags = GlobalFlags & Record<string, unknown>;

export async function list(flags: Flags): Promise<void> {
  const { key, name, transaction, outcome, since, until, limit } = flags;
  const given = readFlags(filters, { key, name, transaction, outcome, since, until, limit });
  const found = await search(flags, queryFor(given));
  const writes = found.slice(0, given.limit).map(({ registry, entry }) => describeEntry(registry, entry));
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
  if (found.length > writes.length)
    console.error(`There are more than these ${writes.length}: narrow it, or raise --limit.`);
}

export async function show(id: string, flags: Flags): Promise<void> {
  const { registry, entry } = await findOne(id, flags);
  print([printableJson(describeEntry(registry, entry), flags.json ? undefined : 2)]);
}

export async function close(id: string, flags: Flags): Promise<void> {
  const { outcome, note } = readFlags(closing, { outcome: flags.outcome, note: flags.note });
  const { registry, entry } = await findOne(id, flags);
  const onlyUnknown = (standing: string) =>
    new UsageError(`Entry ${entry.id} is ${standing}; only an unknown one can be closed`);
  if (statusOf(entry) !== 'unknown') throw onlyUnknown(statusOf(entry));
  if (!isSuccess(outcome)) refuseWhileResending(entry);

  const remark = note ?? 'Closed by an operator';
  const change = { result: confirmed(outcome, entry), remark, asOfAttempts: entry.attempts.length };
  const closed = await visiting(flags, (archive) =>
    archive.visit(registry, (journal) => journal.change(entry.id, change)),
  );
  // The worker may have settled it in the meantime.
  if (closed?.remark !== change.remark || statusOf(closed) !== outcome)
    throw new UsageError(`Entry ${entry.id} has just changed: look at it again`);
  const summary = `Closed ${entry.id} as ${outcome}. The worker publishes command.finished for it.`;
  print([flags.json ? printableJson(describeEntry(registry, closed)) : printable(summary)]);
}

/** The registry's word may be older than the resend, and closing the entry frees its key for a second charge. */
function refuseWhileResending({ id, attempts, doubt }: Entry): void {
  const resentAt = attempts.length > 1 && !doubt?.final ? (attempts.at(-1)?.time ?? 0) : 0;
  if (Date.now() - resentAt > RESEND_MAY_RUN_MS) return;
  throw new UsageError(
    `Entry ${id} was sent again at ${new Date(resentAt).toISOString()}: give eppq five minutes to settle it`,
  );
}

function confirmed(outcome: (typeof FINAL_OUTCOMES)[number], entry: Entry): Result {
  const transactionId = lastId(entry);
  if (isSuccess(outcome)) return { ...bareResult(outcome), transactionId, recovered: true };
  const message = 'An operator confirmed that the write changed nothing';
  return { ...failure('closed-by-operator', message), outcome, transactionId };
}

function queryFor({ key, name, transaction, outcome, since, until, limit }: z.output<typeof filters>): Query {
  const types = ['domain', 'host', 'contact'] as const;
  const end = parseTime(until ?? '');
  return {
    key,
    subjects:
      name === undefined ? undefined : types.map((type) => subject({ name: type }, normaliseName(name) ?? name)),
    transactionId: transaction,
    standings: outcome,
    since: parseTime(since ?? ''),
    // A date alone includes that whole day.
    until: end !== undefined && !until?.includes(':') ? end + DAY_MS - 1 : end,
    limit: limit + 1,
  };
}

async function findOne(id: string, flags: Flags) {
  const byId = await search(flags, { id });
  const [found, other] = byId.length > 0 ? byId : await search(flags, { key: id, limit: 1 });
  if (!found) throw new UsageError(`No entry has the id or key "${id}"`);
  if (other) throw new UsageError(`Both ${found.registry} and ${other.registry} have that key: choose one with -r`);
  return found;
}

/** Across the logins of `-r`, else all that have a journal; latest first. */
function search(flags: Flags, query: Query) {
  return visiting(flags, async (archive, configured) => {
    const stored = await archive.logins();
    const unknown = flags.registries?.find((name) => !stored.includes(name) && !configured.includes(name));
    if (unknown !== undefined) throw new UsageError(`There is no journal for "${unknown}" in ${archive.place}`);
    if (stored.length === 0) console.error(`There is no journal in ${archive.place} yet.`);

    const found = [];
    for (const registry of stored.filter((name) => flags.registries?.includes(name) ?? true)) {
      const entries = await archive.visit(registry, (journal) => journal.find(query));
      for (const entry of entries ?? []) found.push({ registry, entry });
    }
    return found.sort((one, other) => other.entry.time - one.entry.time);
  });
}

async function visiting<T>(
  flags: Flags,
  work: (archive: JournalReader, configured: string[]) => Promise<T>,
): Promise<T> {
  const { journal, registries } = loadService(sourcesFrom(flags));
  const archive = await openJournalReader(journal);
  try {
    return await work(archive, Object.keys(registries));
  } catch (error) {
    throw error instanceof JournalError ? new UsageError(error.message) : error;
  } finally {
    await archive.close();
  }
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
