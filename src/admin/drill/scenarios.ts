import { randomAuthCode } from '../../epp/inputs/auth-info';
import type { Reply } from '../../epp/reply';
import { DrillAborted } from './party';
import type { Scenario } from './report';
import { contactsOf, type DrillState } from './drill-state';

/** "Authorization error" and "Invalid authorization information". */
const WRONG_CODE = [2201, 2202];
/** "Not eligible for transfer", "status prohibits operation" and the two policy errors. */
const LOCKED = [2106, 2304, 2306, 2308];

/** The registry's own rules keep a scenario from being played, which is no failure. */
export class ScenarioSkipped extends Error {}

type Play = (stage: DrillState, signal: AbortSignal) => Promise<void>;

// The approval comes last, because many registries lock a domain that has just moved.
export const SCENARIO_STEPS: Record<Scenario, Play> = {
  async 'wrong auth code'(stage, signal) {
    const { gaining, losing, report } = stage;
    const reply = await stage.request(gaining, randomAuthCode(stage.authCodeLength));
    if (reply.success) {
      if (reply.outcome === 'pending') await stage.decide(gaining, 'cancel');
      throw new DrillAborted('the registry accepted a request with a wrong auth code');
    }
    if (reply.outcome !== 'refused') throw gaining.halt('the request', reply);
    stage.requireSponsor(await stage.settled(losing, signal), losing, 'the refusal');
    if (!WRONG_CODE.includes(reply.resultCode ?? 0))
      throw new ScenarioSkipped(`it was refused, but perhaps for another reason: ${report.reasonOf(reply)}`);
  },

  reject: (stage, signal) => callOff(stage, 'reject', signal),
  cancel: (stage, signal) => callOff(stage, 'cancel', signal),

  async approve(stage, signal) {
    const { gaining, losing, report } = stage;
    if (!hasMovedAtOnce(stage) && (await open(stage))) await stage.decide(losing, 'approve');
    const standing = await stage.settled(gaining, signal);
    stage.requireSponsor(standing, gaining, 'the approval');
    if (stage.learnAuthInfo(standing.info)) report.find('The registry replaces the auth code on transfer.');
    else if (standing.info?.authInfo === undefined && stage.original?.authInfo)
      report.find('The registry shows the new sponsor no auth code.');
    const [before, after] = [contactsOf(stage.original), contactsOf(standing.info)];
    if (before !== after)
      report.find(`The registry replaces the contacts on transfer: from ${before || 'none'} to ${after || 'none'}.`);
  },
};

const AT_ONCE = 'The registry completes a transfer at once, without asking the losing registrar.';

function hasMovedAtOnce({ report }: DrillState): boolean {
  return report.findings.includes(AT_ONCE);
}

async function callOff(stage: DrillState, op: 'reject' | 'cancel', signal: AbortSignal): Promise<void> {
  const { gaining, losing, report } = stage;
  if (hasMovedAtOnce(stage) || !(await open(stage))) throw new ScenarioSkipped(`there is no pending transfer to ${op}`);
  await stage.decide(op === 'reject' ? losing : gaining, op);
  const standing = await stage.settled(losing, signal);
  stage.requireSponsor(standing, losing, `the ${op}`);
  if (stage.learnAuthInfo(standing.info)) report.find(`The registry replaces the auth code after a ${op}.`);
}

/** Asks for the transfer, and says whether it is now pending. */
async function open(stage: DrillState): Promise<boolean> {
  const { name, gaining, losing, report } = stage;
  const reply = await stage.request(gaining);
  if (isLocked(reply)) {
    const advice = stage.made.domain
      ? 'The registry may lock new names: bring an older one with --domain.'
      : 'The domain may be locked since its create or last transfer.';
    report.find(advice);
    throw new ScenarioSkipped(`the request was refused: ${report.reasonOf(reply)}`);
  }
  if (!reply.success) throw gaining.halt('the request', reply);

  const { sponsor } = await stage.standing();
  if (sponsor === gaining) {
    stage.hasOpenRequest = false;
    report.find(AT_ONCE);
    return false;
  }
  const query = await losing.ask('transferDomain', { name, op: 'query' });
  if (!query.success) report.find(`The losing registrar cannot query a transfer: ${report.reasonOf(query)}`);
  else if (query.data?.trStatus !== 'pending')
    throw new DrillAborted(`after the request the transfer is ${String(query.data?.trStatus)}, and not pending`);
  return true;
}

function isLocked({ outcome, resultCode }: Reply): boolean {
  return outcome === 'refused' && LOCKED.includes(resultCode ?? 0);
}
