import { present, unique } from '../../util/values';
import { AS_OBJECT_CHANGED } from '../../epp/common/objects';
import { transferEvent } from '../../epp/common/transfer';
import { contactInfo } from '../../epp/contact/info';
import { domainInfo } from '../../epp/domain/info';
import type { Reader } from '../../epp/response/reader';
import { defineParser, type ResponseParser } from '../../epp/response/response';

const ANY_VERSION = /^http:\/\/www\.nominet\.org\.uk\/epp\/xml\/std-notifications-1\.\d+$/;

/** Of what all the events of one notice share. Anything longer is in the first only. */
const MAX_REPEATED_LENGTH = 2048;

/** A list holds names, or whole domains. */
export function readDomainList(parent: Reader) {
  const [list] = parent.anyNamed('domainListData', 1);
  const domains = list?.anyNamed('infData').map((one) => present(domainInfo.read(one))) ?? [];
  const names = [(list ?? parent).textsOf('domainName'), domains.flatMap(({ name }) => name ?? [])].flat();
  return { names, count: list?.numberAt('noDomains'), domains };
}

/** The notices draw on one stock of elements. */
function readNotice(reader: Reader) {
  const [contact] = reader.anyNamed('infData', 1);
  return {
    ...readDomainList(reader),
    caseId: reader.textOf('caseId'),
    orig: reader.textOf('orig'),
    reason: reader.textOf('reason'),
    accountId: reader.textOf('accountId'),
    accountMoved: reader.child('accountId')?.flag('moved'),
    oldAccountId: reader.textOf('oldAccountId'),
    processType: reader.textOf('processType'),
    stage: reader.attribute('stage'),
    suspendDate: reader.dateOf('suspendDate'),
    cancelDate: reader.dateOf('cancelDate'),
    contact: contact && present(contactInfo.read(contact)),
  };
}

type Notice = ReturnType<typeof readNotice>;

/** A consumer that reads `name`, as it does for any other registry, must miss no domain. */
function perDomain({ names, domains, ...shared }: Notice): object[] {
  const byName = new Map(domains.map((one) => [one.name, one]));
  const isBrief = (value: unknown) => value !== undefined && JSON.stringify(value).length <= MAX_REPEATED_LENGTH;
  const repeated = Object.fromEntries(Object.entries(shared).filter(([, value]) => isBrief(value)));
  const listed = unique(names);
  return listed.map((name, index) =>
    present({
      name,
      ...(index === 0 ? shared : repeated),
      domain: byName.get(name),
      part: { number: index + 1, of: listed.length },
    }),
  );
}

function transferNotice(element: string, statusOf: (notice: Notice, message: string) => string) {
  return defineParser(
    ANY_VERSION,
    element,
    (reader) => ({ ...readNotice(reader), reID: reader.textOf('registrarTag'), acID: reader.textOf('from') }),
    {
      announces: (notice, message) => transferEvent({ trStatus: statusOf(notice, message) }),
      split(notice, message) {
        const trStatus = statusOf(notice, message);
        const parts = perDomain(notice);
        return (parts.length > 0 ? parts : [notice]).map((one) => ({ ...one, trStatus }));
      },
    },
  );
}

const notice = (element: string, more: Pick<ResponseParser, 'announces'> = {}) =>
  defineParser(ANY_VERSION, element, readNotice, { ...more, split: perDomain });

export const nominetNotices: ResponseParser[] = [
  // To the gaining registrar. With a case, nothing moves until it accepts.
  transferNotice('rcData', ({ caseId }) => (caseId === undefined ? 'serverApproved' : 'pending')),
  // To the losing one. Only the text tells a rejected release from a finished one.
  transferNotice('relData', (_, message) => (/reject/i.test(message) ? 'clientRejected' : 'serverApproved')),
  // A change of registrant. The domain stays with us, so this must not pass for a transfer.
  notice('trnData', AS_OBJECT_CHANGED),
  notice('cancData', AS_OBJECT_CHANGED),
  notice('suspData', AS_OBJECT_CHANGED),
  ...['trnAuthData', 'processData', 'pqData'].map((element) => notice(element)),
  defineParser(
    ANY_VERSION,
    'hostCancData',
    (reader) => ({ ...readNotice(reader), hosts: reader.child('hostListData')?.textsOf('hostObj') ?? [] }),
    { ...AS_OBJECT_CHANGED, split: perDomain },
  ),
  defineParser(
    ANY_VERSION,
    'contactDelData',
    (reader) => ({ id: reader.textOf('contactId'), roid: reader.textOf('roid') }),
    AS_OBJECT_CHANGED,
  ),
  defineParser(
    ANY_VERSION,
    'domainFailData',
    (reader) => ({ name: reader.textOf('domainName'), approved: false, reason: reader.textOf('reason') }),
    { announces: () => 'action.failed' },
  ),
];
