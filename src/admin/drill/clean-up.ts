import type { DomainInfo } from '../../epp/domain/info';
import { randomAuthCode, showsAuthInfo } from '../../epp/inputs/auth-info';
import { DrillAborted, type Party } from './party';
import { contactsOf, type DrillState, type DomainSnapshot } from './drill-state';

const DOES_NOT_EXIST = 2303;

/** Deletes what the drill made, and hands back what it borrowed. What it cannot do goes into the leftovers. */
export async function cleanUp(stage: DrillState): Promise<void> {
  const { name, made, original, report } = stage;
  const attempt = async (what: string, work: () => Promise<void>) => {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof DrillAborted)) throw error;
      report.leftovers.push(`${what}: ${error.message}.`);
    }
  };
  if (made.domain || original) report.domain = { name, created: made.domain === true };
  if (stage.hasOpenRequest) await attempt(`A transfer of ${name} may still be pending`, () => withdraw(stage));
  if (made.domain) await attempt(`The domain ${name} may be left`, () => deleteDomain(stage));
  else if (original) await attempt(`The domain ${name} is not as it was`, () => handBack(stage, original));
  const { contact } = made;
  if (contact !== undefined) await attempt(`The contact ${contact} is left`, () => deleteContact(stage, contact));
}

async function locate(stage: DrillState, likely?: Party): Promise<DomainSnapshot> {
  const standing = await stage.standing(likely);
  if (stage.report.domain) stage.report.domain.sponsor = standing.sponsor?.login ?? standing.info?.clID;
  return standing;
}

/** Left alone, a pending transfer is approved by the registry after some days. */
export async function withdraw(stage: DrillState): Promise<void> {
  const { sponsor = stage.losing, isPending } = await locate(stage);
  const requester = stage.otherThan(sponsor);
  const { data } = await requester.ask('transferDomain', { name: stage.name, op: 'query' });
  const isOurs = data?.trStatus === 'pending' && requester.is(data.reID);
  if (isOurs) await stage.decide(requester, 'cancel').catch(() => stage.decide(sponsor, 'reject'));
  // Unseen, it may be a third registrar's request, which only a cancel is sure to leave alone.
  else if (!data && isPending) await stage.decide(requester, 'cancel');
  stage.hasOpenRequest = false;
}

async function deleteDomain(stage: DrillState): Promise<void> {
  const { name, report } = stage;
  const { sponsor, info } = await locate(stage, stage.gaining);
  if (!sponsor)
    throw new DrillAborted(info ? `its sponsor is ${info.clID ?? 'not shown'}` : 'neither login is shown it');
  const { outcome } = await sponsor.must('deleteDomain', { name });
  report.domain = { name, created: true, deleted: true };
  if (outcome === 'pending') report.find('The registry keeps a deleted domain for a while before it purges it.');
  // They may be copies, or contacts that the sponsor uses elsewhere.
  if (stage.original && contactsOf(info) !== '' && contactsOf(info) !== contactsOf(stage.original)) {
    report.leftovers.push(
      `The contacts that the registry gave the domain stay with ${sponsor.login}: ${contactsOf(info)}.`,
    );
  }
}

async function deleteContact({ losing, gaining }: DrillState, id: string): Promise<void> {
  // Some registries move a domain's contacts with it.
  const { data, resultCode } = await losing.ask('infoContact', { id });
  if (resultCode !== DOES_NOT_EXIST) await (losing.is(data?.clID) ? losing : gaining).must('deleteContact', { id });
}

async function handBack(stage: DrillState, original: DomainInfo): Promise<void> {
  const { losing, gaining, report } = stage;
  let standing = await locate(stage);
  if (standing.sponsor === gaining) {
    await transferBack(stage, standing);
    await stage.settled(losing);
    standing = await locate(stage);
  }
  stage.requireSponsor(standing, losing, 'the drill');
  if (standing.info) await restore(stage, original, standing.info);
  if (standing.info?.exDate !== original.exDate)
    report.find(`The transfers moved the expiry from ${original.exDate ?? '?'} to ${standing.info?.exDate ?? '?'}.`);
}

async function transferBack(stage: DrillState, { info }: DomainSnapshot): Promise<void> {
  const { losing, gaining } = stage;
  stage.learnAuthInfo(info);
  // The code may have been replaced or cleared unseen, and the sponsor can always set one.
  if (showsAuthInfo(info?.authInfo, stage.authInfo) !== true)
    await setAuthInfo(stage, gaining, randomAuthCode(stage.authCodeLength));
  const reply = await stage.request(losing);
  if (!reply.success)
    throw new DrillAborted(
      `it stays with ${gaining.login}, as ${losing.halt('the request to take it back', reply).message}`,
    );
  if (reply.outcome !== 'pending') return;
  await stage.decide(gaining, 'approve').catch((error: unknown) => {
    throw error instanceof DrillAborted
      ? new DrillAborted(`its transfer back to ${losing.login} is pending, as ${error.message}`)
      : error;
  });
}

async function restore(stage: DrillState, original: DomainInfo, now: DomainInfo): Promise<void> {
  const { name, losing, report } = stage;
  const code = original.authInfo ?? '';
  const hasMoved = now.trDate !== original.trDate || stage.authInfo !== code;
  if (!(showsAuthInfo(now.authInfo, code) ?? !hasMoved)) await setAuthInfo(stage, losing, code);
  if (contactsOf(now) === contactsOf(original)) return;

  const only = (one: DomainInfo, other: DomainInfo) =>
    (['admin', 'tech', 'billing'] as const).flatMap((type) =>
      one.contacts[type].filter((id) => !other.contacts[type].includes(id)).map((id) => ({ type, id })),
    );
  const chg = now.registrant === original.registrant ? {} : { registrant: original.registrant ?? '' };
  const reply = await losing.ask('updateDomain', {
    name,
    add: { contacts: only(original, now) },
    rem: { contacts: only(now, original) },
    chg,
  });
  if (!reply.success)
    throw new DrillAborted(
      `its contacts were ${contactsOf(original)}, and ${losing.halt('the update', reply).message}`,
    );
  report.leftovers.push(
    'The contacts that the registry made for the transfers are no longer used, and were not deleted.',
  );
}

async function setAuthInfo(stage: DrillState, sponsor: Party, authInfo: string): Promise<void> {
  stage.report.conceal(authInfo);
  await sponsor.must('updateDomain', { name: stage.name, chg: { authInfo } });
  stage.authInfo = authInfo;
}
