import { defineCommand } from '../command';
import { objectFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import {
  applied,
  defineWrite,
  UNAPPLIED,
  unappliedUnlessRefused,
  undecidable,
  type Verdict,
  type VerifyContext,
} from '../operation';
import { CODES } from '../result-codes';
import { type LookUpResult, noEvidence, type ObjectLookUp, requireLookUp } from './look-up';
import { HOST, type ObjectInfo, parentDomains, subject } from './objects';
import { lookUpBaseline } from './recent-writes';

/** The object just before the delete. Without this, an object that we deleted looks like one that never existed. */
interface BeforeDelete {
  state: LookUpResult<unknown>['state'];
  roid?: string;
  clID?: string;
  pendingDelete?: boolean;
}

export function deleteCommand(object: ObjectLookUp) {
  const { type } = object;
  return defineCommand({
    summary: `Delete a ${type.name}.`,
    parsers: [],
    input: dataFields({ [type.key]: type.keyInput }, { aliases: type.aliases }),
    plan(data, { extensions }) {
      const name = data[type.key] ?? '';
      const frame = objectFrame(type.tag('delete', type.tag(type.key, name)), extensions.nodes);
      return defineWrite<BeforeDelete>({
        subjects: [subject(type, name)],
        references: type === HOST ? parentDomains(name) : [],
        preview: () => ({ frame }),
        async prepare(ask, recent) {
          const { state, info } = await lookUpBaseline(object, name, ask, recent);
          return { choices: { state, roid: info?.roid, clID: info?.clID, pendingDelete: isPendingDelete(info) } };
        },
        frame: () => frame,
        // Even after a 1000, the object may still exist with the status `pendingDelete`.
        effect: () => ({ status: { pendingDelete: true } }),
        verify: async (before, verification) =>
          verifyDelete(before, await requireLookUp(object, name, verification.ask), verification),
      });
    },
  });
}

/** A delete was applied if the object was ours and not being deleted before, and is now gone or `pendingDelete`. */
function verifyDelete(before: BeforeDelete, after: LookUpResult<ObjectInfo>, { isOurs }: VerifyContext): Verdict {
  if (before.state === 'absent' || (before.state === 'hidden' && after.state === 'hidden')) return UNAPPLIED;
  // Only 2303 proves that the object is gone. A code that rejects the name proves nothing: the name was valid before.
  if (after.state === 'absent' && after.response.code !== CODES.doesNotExist) throw noEvidence(after.response);
  const isGone = after.state === 'absent' || (after.info !== undefined && isDifferentObject(before, after.info));
  if (after.info && !isGone && (before.pendingDelete || !isPendingDelete(after.info))) {
    const isLocked = after.info.status.some((status) => /^pending|DeleteProhibited$/.test(status));
    return unappliedUnlessRefused(CODES.doesNotExist, ...(isLocked ? [] : [CODES.statusProhibits]));
  }

  if (before.state !== 'found') return undecidable('the registry did not show the object before the delete');
  if (before.pendingDelete) return undecidable('the object is gone, but it was being deleted already');
  if (!isOurs(before.clID))
    return undecidable('the object is deleted or pending deletion, but it was not shown as ours');
  if (after.state === 'hidden') return undecidable("the name is now another registrar's: deleted or transferred");
  return applied(null, { pending: !isGone });
}

/** Whether the name now belongs to a different object, as its repository id (`roid`) shows. */
function isDifferentObject(before: BeforeDelete, { roid }: ObjectInfo): boolean {
  return before.roid !== undefined && roid !== undefined && roid !== before.roid;
}

function isPendingDelete(info: ObjectInfo | undefined): boolean | undefined {
  return info?.status.includes('pendingDelete');
}
