import { present } from '../../util/values';
import type { Frame } from '../frame';
import { type AuthInfo, randomAuthCode, showsAuthInfo } from '../inputs/auth-info';
import { applied, type Inquiry, UNAPPLIED, undecidable, type Verdict, type Write } from '../operation';
import { dataOf, defineReading, isRefusal } from '../response/response';
import { isTransient } from '../result-codes';
import { checkFrame, checkResults } from './check';
import { type Inspectable, inspect, noEvidence } from './look-up';
import { DOMAIN, forEachType, type ObjectInfo } from './objects';
import { timingOf } from './timing';

const IS_GRANTED = /^referral accepted/i;

export const created = forEachType(({ namespace, key }) =>
  defineReading(
    namespace,
    'creData',
    (reader) => ({
      [key]: reader.textOf(key),
      crDate: reader.dateOf('crDate'),
      exDate: reader.dateOf('exDate'),
    }),
    {
      // In a notice this alone proves nothing: Denmark sends it also for a name that went to someone else.
      announces: (_, message) => (IS_GRANTED.test(message) ? 'action.completed' : undefined),
      split: (data, message) => (IS_GRANTED.test(message) ? [{ ...data, approved: true }] : []),
    },
  ),
);

/** `authInfo` is there when eppq made it up. */
export interface CreateChoices {
  authInfo?: string;
}

/** The parts of a create that supply an auth code where the request has none, and report it. */
export function withAuthCode(
  given: AuthInfo | undefined,
  build: (authInfo: AuthInfo) => Frame,
  length: number,
): Pick<Write<CreateChoices>, 'preview' | 'choose' | 'frame' | 'complete'> {
  const choose = (): CreateChoices => (given ? {} : { authInfo: randomAuthCode(length) });
  const frame = ({ authInfo = '' }: CreateChoices) => build(given ?? { pw: authInfo });
  return {
    preview: () => ({ frame: frame(choose()) }),
    choose: () => Promise.resolve({ choices: choose() }),
    frame,
    complete: ({ authInfo }, response) => (authInfo ? { ...response, data: { ...response.data, authInfo } } : response),
  };
}

interface Creation {
  name: string;
  givenCode?: string;
  madeUpCode?: string;
}

/** Is the object there, ours, and made by this write? One that we held beforehand is no success. */
export async function judgeCreate(object: Inspectable, creation: Creation, inquiry: Inquiry): Promise<Verdict> {
  const { state, info } = await inspect(object, creation.name, inquiry.ask);
  if (!info) return state === 'absent' && object.type === DOMAIN ? judgeAbsence(creation.name, inquiry) : UNAPPLIED;
  const { crDate, exDate, status } = info;
  const data = present({ [object.type.key]: creation.name, crDate, exDate, authInfo: creation.madeUpCode });
  const success = applied(data, { pending: status.includes('pendingCreate') });

  const sentCode = creation.madeUpCode ?? creation.givenCode;
  const hasOurCode = sentCode ? showsAuthInfo(info.authInfo, sentCode) : undefined;
  // Nobody else has ever seen a code that we made up for this write.
  if (hasOurCode && creation.madeUpCode) return success;
  const isOurs = hasOurCode === true || inquiry.isOurs(info.clID) || inquiry.isOurs(info.crID);
  // Only the sponsor is shown an auth code, whatever id it goes by.
  if (!isOurs && info.clID !== undefined && hasOurCode === undefined) return UNAPPLIED;

  const timing = timingOf(crDate, inquiry);
  if (timing === 'before' || (await isEarlierCreation(info, inquiry))) return UNAPPLIED;
  // Another code proves nothing either way: some registries put their own in place of ours.
  if (isOurs && timing === 'during' && hasOurCode !== false) return success;
  return undecidable('the object exists, but its sponsor, date and auth code do not show whether this write made it');
}

/** Some registries show no info for a domain that awaits their approval, but no longer offer its name. */
async function judgeAbsence(name: string, { ask }: Inquiry): Promise<Verdict> {
  const response = await ask(checkFrame(DOMAIN, [name]));
  if (isRefusal(response) && !isTransient(response.code)) return UNAPPLIED;
  const available = dataOf(response, checkResults.domain)?.results[0]?.available;
  if (available === undefined) throw noEvidence(response);
  return available ? UNAPPLIED : undecidable('the domain is not shown, yet its name is not available');
}

async function isEarlierCreation({ crDate }: ObjectInfo, { history }: Inquiry): Promise<boolean> {
  const latest = (await history()).find(({ command, data }) => command.startsWith('delete') || data?.crDate);
  return crDate !== undefined && latest?.data?.crDate === crDate;
}
