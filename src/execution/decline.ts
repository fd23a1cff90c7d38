import { failure, type Reply, type Result, toReply } from '../epp/reply';
import { JournalError } from '../journal/journal';
import type { LoginContext } from './login-context';
import type { MessageIdentity } from './request-context';
import { findDuplicate } from './find-duplicate';
import { parseRequest, type Request } from './request';

type Memory = Pick<LoginContext, 'journal' | 'settings'>;

/** For planning a request before any login, to learn its kind and its objects. */
export const ANY_REGISTRY = { hostObjects: true, maxCheckNames: 1000 };

/** The answer to a request that is turned away, at a door that has no queue to leave it in. */
export async function decline(
  context: Memory,
  body: Uint8Array,
  identity: MessageIdentity | undefined,
  reason: string,
  { isOwner = true, lacksKeys = false } = {},
): Promise<Reply> {
  const { echo, request, rejection } = parseRequest(body);
  const mayRepeat = request && mayRepeatAWrite(request, identity);
  const known = mayRepeat ? await standingOf(context, request, identity, reason) : undefined;
  // Only the owner can be sure that the last entry of a worker which died is not still on its way into the journal.
  const unknown = mayRepeat && (lacksKeys || (identity?.isRedelivery === true && !isOwner));
  const result =
    rejection ??
    known ??
    (unknown
      ? failure('outcome-unknown', `The write may have been sent: ${reason}`)
      : failure('registry-unavailable', `The command was not carried out: ${reason}`));
  return toReply(result, { ...echo, registry: context.settings.name });
}

/** Whether an earlier copy of this request may have changed something. */
export function mayRepeatAWrite(request: Request, identity?: Pick<MessageIdentity, 'isRedelivery'>): boolean {
  const mayRepeat = request.idempotencyKey !== undefined || identity?.isRedelivery === true;
  return mayRepeat && wouldWrite(request);
}

/** Can be told before any login, since no registry's habits turn a read into a write. */
export function wouldWrite({ dryRun, parsed }: Request): boolean {
  return !dryRun && parsed.plan(ANY_REGISTRY).kind === 'write';
}

async function standingOf(
  context: Memory,
  request: Request,
  identity: MessageIdentity | undefined,
  reason: string,
): Promise<Result | undefined> {
  try {
    const known = await findDuplicate(context, request, identity);
    if (!known?.entry) return known?.result;
    const { id, result } = known.entry;
    return result
      ? { ...result, replayed: true }
      : failure('outcome-unknown', `It is journal entry ${id}, which is not settled yet; ${reason}`);
  } catch (error) {
    if (!(error instanceof JournalError)) throw error;
    return failure('outcome-unknown', `${error.message}. It may hold this write already, so nothing was sent now.`);
  }
}
