import { z } from 'zod';
import { defineCommand } from '../../epp/command';
import { MAX_NAMES } from '../../epp/common/check';
import { requireLookUp } from '../../epp/common/look-up';
import { CONTACT, DOMAIN, subject } from '../../epp/common/objects';
import { lookUpBaseline } from '../../epp/common/recent-writes';
import { DOMAIN_LOOK_UP } from '../../epp/domain/info';
import { commandFrame } from '../../epp/frame';
import { dataFields } from '../../epp/inputs/aliases';
import { contactId, dnsName, token } from '../../epp/inputs/names';
import { epp } from '../../epp/namespaces';
import { applied, defineWrite, fixedFrame, safeToResend } from '../../epp/operation';
import { defineParser } from '../../epp/response/response';
import { listOf } from '../../input/fields';
import { elementBuilder, type XmlNode } from '../../xml/write';
import { readDomainList } from './notices';
import { NOMINET_URIS } from './uris';

// A handshake is the gaining registrar's answer to a release. A case can be answered only once, so resends are safe.
const tag = elementBuilder(NOMINET_URIS['std-handshake'], 'h');
const needs = [NOMINET_URIS['std-handshake']];

const caseId = z.preprocess((id) => (Number.isSafeInteger(id) ? String(id) : id), token(1, 12));

const frameFor = (body: XmlNode, extensions: XmlNode[]) => commandFrame(epp('update', body), extensions);

const handshakeResult = defineParser(NOMINET_URIS['std-handshake'], 'hanData', (reader) => ({
  caseId: reader.textOf('caseId'),
  ...readDomainList(reader),
}));

export const acceptHandshake = defineCommand({
  summary: 'Take the domains that another registrar has released, at Nominet.',
  parsers: [handshakeResult],
  target: 'caseId',
  example: '6001 --names example.uk',
  input: dataFields(
    {
      caseId,
      registrant: contactId.optional().describe("the holder's contact"),
      names: listOf(dnsName, { max: MAX_NAMES }).default([]).describe('the domains of the case'),
    },
    { aliases: { names: ['name', 'domain', 'domains'] } },
  ),
  needs,
  plan({ registrant, names, ...data }, { extensions }) {
    const frame = frameFor(
      tag('accept', [tag('caseId', data.caseId), tag.optional('registrant', registrant)]),
      extensions.nodes,
    );
    // The registry has no query for a case. All its domains move together, so looking up the first is enough.
    const [firstName] = names;
    return defineWrite<{ state: string; clID?: string } | null>({
      subjects: [`case:${data.caseId}`, ...names.map((name) => subject(DOMAIN, name))],
      references: registrant ? [subject(CONTACT, registrant)] : [],
      preview: () => ({ frame }),
      async prepare(ask, recent) {
        const before =
          firstName === undefined ? undefined : await lookUpBaseline(DOMAIN_LOOK_UP, firstName, ask, recent);
        return { choices: before ? { state: before.state, clID: before.info?.clID } : null };
      },
      frame: () => frame,
      effect: () => ({ isOurs: true }),
      async verify(before, { ask, isOurs }) {
        const wasTheirs = before?.state === 'hidden' || (before?.clID !== undefined && !isOurs(before.clID));
        const isNowOurs =
          firstName !== undefined &&
          wasTheirs &&
          isOurs((await requireLookUp(DOMAIN_LOOK_UP, firstName, ask)).info?.clID);
        return isNowOurs
          ? applied({ caseId: data.caseId, names, domains: [] })
          : safeToResend('no domain shows that the case was accepted');
      },
    });
  },
});

export const rejectHandshake = defineCommand({
  summary: 'Turn down a release by another registrar, at Nominet.',
  parsers: [handshakeResult],
  target: 'caseId',
  example: '6001',
  input: dataFields({ caseId }),
  needs,
  plan: (data, { extensions }) =>
    defineWrite({
      subjects: [`case:${data.caseId}`],
      references: [],
      ...fixedFrame(frameFor(tag('reject', tag('caseId', data.caseId)), extensions.nodes)),
      verify: () => Promise.resolve(safeToResend('the registry does not show whether a case was rejected')),
    }),
});
