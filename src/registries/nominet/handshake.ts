import { z } from 'zod';
import { listOf } from '../../input/fields';
import { vocabulary, type XmlNode } from '../../xml/write';
import { MAX_NAMES } from '../../epp/common/check';
import { requireLookUp } from '../../epp/common/look-up';
import { CONTACT, DOMAIN, subject } from '../../epp/common/objects';
import { lookUpBaseline } from '../../epp/common/recent-writes';
import { DOMAINS } from '../../epp/domain/info';
import { commandFrame } from '../../epp/frame';
import { dataFields } from '../../epp/inputs/aliases';
import { contactId, dnsName, token } from '../../epp/inputs/names';
import { epp, URIS } from '../../epp/namespaces';
import { readDomainList } from './notices';
import { applied, defineCommand, defineWrite, fixedFrame, safeToResend } from '../../epp/operation';
import { defineParser } from '../../epp/response/response';

// The gaining registrar's answer to a release. A case can be answered only once, so a resend can do no harm.
const tag = vocabulary(URIS['std-handshake'], 'h');
const needs = [URIS['std-handshake']];

const caseId = z.preprocess((id) => (Number.isSafeInteger(id) ? String(id) : id), token(1, 12));

const frameFor = (body: XmlNode, extensions: XmlNode[]) => commandFrame(epp('update', body), extensions);

export const handshakeResult = defineParser(URIS['std-handshake'], 'hanData', (reader) => ({
  caseId: reader.textOf('caseId'),
  ...readDomainList(reader),
}));

export const acceptHandshake = defineCommand({
  input: dataFields(
    { caseId, registrant: contactId.optional(), names: listOf(dnsName, { max: MAX_NAMES }).default([]) },
    { aliases: { names: ['name', 'domain', 'domains'] } },
  ),
  needs,
  plan({ registrant, names, ...data }, { extended }) {
    const frame = frameFor(
      tag('accept', [tag('caseId', data.caseId), tag.optional('registrant', registrant)]),
      extended.nodes,
    );
    // The registry has no query for a case, but its domains move together, so one of them can tell.
    const [witness] = names;
    return defineWrite<{ state: string; clID?: string } | null>({
      subjects: [`case:${data.caseId}`, ...names.map((name) => subject(DOMAIN, name))],
      references: registrant ? [subject(CONTACT, registrant)] : [],
      preview: () => ({ frame }),
      async prepare(ask, recent) {
        const before = witness === undefined ? undefined : await lookUpBaseline(DOMAINS, witness, ask, recent);
        return { choices: before ? { state: before.state, clID: before.info?.clID } : null };
      },
      frame: () => frame,
      effect: () => ({ isOurs: true }),
      async verify(before, { ask, isOurs }) {
        const wasTheirs = before?.state === 'hidden' || (before?.clID !== undefined && !isOurs(before.clID));
        const hasCome =
          witness !== undefined && wasTheirs && isOurs((await requireLookUp(DOMAINS, witness, ask)).info?.clID);
        return hasCome
          ? applied({ caseId: data.caseId, names, domains: [] })
          : safeToResend('no domain shows that the case was accepted');
      },
    });
  },
});

export const rejectHandshake = defineCommand({
  input: dataFields({ caseId }),
  needs,
  plan: (data, { extended }) =>
    defineWrite({
      subjects: [`case:${data.caseId}`],
      references: [],
      ...fixedFrame(frameFor(tag('reject', tag('caseId', data.caseId)), extended.nodes)),
      verify: () => Promise.resolve(safeToResend('the registry does not show whether a case was rejected')),
    }),
});
