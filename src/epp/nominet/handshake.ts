import { z } from 'zod';
import { listOf } from '../../input/fields';
import { vocabulary, type XmlNode } from '../../xml/write';
import { MAX_NAMES } from '../common/check';
import { inspect } from '../common/look-up';
import { CONTACT, DOMAIN, subject } from '../common/objects';
import { lookUpBaseline } from '../common/recent-writes';
import { DOMAINS } from '../domain/info';
import { commandFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { contactId, dnsName, token } from '../inputs/names';
import { epp, URIS } from '../namespaces';
import { readDomainList } from '../notices/nominet';
import { applied, defineCommand, defineWrite, fixedFrame, worthRepeating } from '../operation';
import { defineReading } from '../response/response';

// The gaining registrar's answer to a release. A case can be answered only once, so a resend can do no harm.
const tag = vocabulary(URIS['std-handshake'], 'h');
const needs = [URIS['std-handshake']];

const caseId = z.preprocess((id) => (Number.isSafeInteger(id) ? String(id) : id), token(1, 12));

const frameFor = (body: XmlNode, extensions: XmlNode[]) => commandFrame(epp('update', body), extensions);

export const handshakeResult = defineReading(URIS['std-handshake'], 'hanData', (reader) => ({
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
      async choose(ask, recent) {
        const before = witness === undefined ? undefined : await lookUpBaseline(DOMAINS, witness, ask, recent);
        return { choices: before ? { state: before.state, clID: before.info?.clID } : null };
      },
      frame: () => frame,
      effect: () => ({ isOurs: true }),
      async judge(before, { ask, isOurs }) {
        const wasTheirs = before?.state === 'hidden' || (before?.clID !== undefined && !isOurs(before.clID));
        const hasCome = witness !== undefined && wasTheirs && isOurs((await inspect(DOMAINS, witness, ask)).info?.clID);
        return hasCome
          ? applied({ caseId: data.caseId, names, domains: [] })
          : worthRepeating('no domain shows that the case was accepted');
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
      judge: () => Promise.resolve(worthRepeating('the registry does not show whether a case was rejected')),
    }),
});
