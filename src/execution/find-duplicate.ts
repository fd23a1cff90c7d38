import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { parseCommand } from '../catalog/parse-command';
import { masker } from '../registries/masking';
import { failure, type Result } from '../epp/reply';
import { type Entry, HOLDING_A_KEY, statusOf } from '../journal/journal';
import { isRecord } from '../util/values';
import { accountOf, type LoginContext } from './login-context';
import type { MessageIdentity } from './request-context';
import type { Request } from './request';
import type { Catalog } from '../catalog/catalog';
import type { AuthorisedRequest } from './authorise';

/** The entry that a request repeats, or the answer when that cannot be told; nothing for a new write. */
export type Duplicate = { entry: Entry; result?: undefined } | { entry?: undefined; result: Result } | undefined;

export async function findDuplicate(
  { journal, settings }: Pick<LoginContext, 'journal' | 'settings'>,
  request: AuthorisedRequest,
  identity: MessageIdentity | undefined,
): Promise<Duplicate> {
  const key = request.idempotencyKey;
  if (key !== undefined) {
    const [entry] = await journal.find({ key, standings: HOLDING_A_KEY, limit: 1 });
    const isRepeat = entry?.account === accountOf(settings) && isSameCommand(settings.catalog, entry, request);
    if (entry) return isRepeat ? { entry } : { result: conflictWith(entry) };
  }
  if (!identity?.isRedelivery) return undefined;

  const [latest, earlier] = await journal.find({ fingerprint: identity.fingerprint, limit: 2 });
  if (!latest) return undefined;
  // Two entries show that the caller reuses its ids.
  if (identity.isDistinct && !earlier) return { entry: latest };
  // Its key is free, so nothing came of it. Saying that again is true, also of another message like it.
  if (key !== undefined) return { entry: latest };
  // Nobody has been answered for an open entry, so its message is still due. This is it, or one just like it.
  if (statusOf(latest) === 'open') return { entry: latest };
  const message =
    `This message was redelivered, and cannot be told from the identical write in journal entry ${latest.id} ` +
    `(${statusOf(latest)}). It was not sent again. Give each write an idempotencyKey.`;
  return { result: failure('outcome-unknown', message) };
}

/**
 * Hashes that stand in for a keyed request's auth codes, salted with its entry's id. One is of its meaning, for a
 * repeat in another spelling. One is of its data as given, which outlasts any change to how data is normalised.
 */
export function digestsOf(entryId: string, { idempotencyKey, command, data, parsed }: Request) {
  if (idempotencyKey === undefined || !masker.holdsSecrets(data)) return undefined;
  const sortKeys = (_: string, value: unknown) =>
    isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  const digest = (value: unknown) => createHash('sha256').update(entryId).update(JSON.stringify(value, sortKeys));
  return [parsed.normalised, [command, data]].map((value) => digest(value).digest('base64url'));
}

/** The stored data is read by today's rules, so that a change to them cannot turn a repeat into a conflict. */
function isSameCommand(catalog: Catalog, { id, command, data, digests }: Entry, request: Request): boolean {
  if (digests) return digestsOf(id, request)?.some((digest) => digests.includes(digest)) ?? false;
  const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));
  return isDeepStrictEqual(
    plain(parseCommand(catalog, command, data).parsed?.normalised),
    plain(request.parsed.normalised),
  );
}

function conflictWith({ id, account, command, subjects }: Entry): Result {
  const message = `already belongs to a different request: ${[command, ...subjects].join(' ')} as ${account}, journal entry ${id}`;
  return failure('key-conflict', `idempotencyKey ${message}`, [{ field: 'idempotencyKey', message }]);
}
