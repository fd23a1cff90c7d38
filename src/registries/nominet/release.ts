import { defineCommand } from '../../epp/command';
import { type LookUpResult, requireLookUp } from '../../epp/common/look-up';
import { DOMAIN, subject } from '../../epp/common/objects';
import { lookUpBaseline } from '../../epp/common/recent-writes';
import { isPendingTransfer, type TransferSnapshot } from '../../epp/common/verify-transfer';
import { DOMAIN_LOOK_UP, type DomainInfo } from '../../epp/domain/info';
import { commandFrame } from '../../epp/frame';
import { dataFields } from '../../epp/inputs/aliases';
import { dnsName, token } from '../../epp/inputs/names';
import { epp } from '../../epp/namespaces';
import {
  applied,
  defineWrite,
  UNAPPLIED,
  undecidable,
  unobservable,
  type Verdict,
  type VerifyContext,
} from '../../epp/operation';
import { defineParser } from '../../epp/response/response';
import { elementBuilder } from '../../xml/write';
import { NOMINET_URIS } from './uris';

// At Nominet a transfer is pushed: the sponsor hands the domain to another registrar's tag.
const tag = elementBuilder(NOMINET_URIS['std-release'], 'r');

const releasePending = defineParser(NOMINET_URIS['std-release'], 'releasePending', (reader) => ({
  message: reader.text(),
}));

export const releaseDomain = defineCommand({
  summary: 'Push a domain to another registrar, at Nominet.',
  parsers: [releasePending],
  example: 'example.uk --registrar-tag OTHER',
  input: dataFields(
    {
      name: dnsName,
      registrarTag: token(3, 16)
        .transform((text) => text.toUpperCase())
        .describe('the gaining registrar'),
    },
    { aliases: { ...DOMAIN.aliases, registrarTag: ['tag'] } },
  ),
  needs: [NOMINET_URIS['std-release']],
  plan({ name, registrarTag }, { extensions }) {
    const body = tag('release', [tag('domainName', name), tag('registrarTag', registrarTag)]);
    const frame = commandFrame(epp('update', body), extensions.nodes);
    return defineWrite<TransferSnapshot>({
      subjects: [subject(DOMAIN, name)],
      references: [],
      preview: () => ({ frame }),
      async prepare(ask, recent) {
        const { state, info } = await lookUpBaseline(DOMAIN_LOOK_UP, name, ask, recent);
        return { choices: { state, clID: info?.clID, pendingTransfer: isPendingTransfer(info) } };
      },
      frame: () => frame,
      effect: (_, { outcome }) => (outcome === 'done' ? { isOurs: false } : { status: { pendingTransfer: true } }),
      verify: async (before, verification) =>
        verifyRelease(registrarTag, before, await requireLookUp(DOMAIN_LOOK_UP, name, verification.ask), verification),
    });
  },
});

function verifyRelease(
  gainingTag: string,
  before: TransferSnapshot,
  { state, info }: LookUpResult<DomainInfo>,
  { isOurs }: VerifyContext,
): Verdict {
  if (before.state === 'absent' || before.state === 'hidden')
    return state === before.state ? UNAPPLIED : undecidable('the domain was not ours just before');
  if (!isOurs(before.clID)) return undecidable('the registry did not show the domain as ours beforehand');
  if (before.pendingTransfer) return undecidable('an earlier release was pending already');
  // Nominet shows a domain to its sponsor only.
  if (state === 'hidden' || info?.clID?.toUpperCase() === gainingTag) return applied(null);
  if (!isOurs(info?.clID)) return undecidable('the domain has gone, but not to that tag');
  if (isPendingTransfer(info)) return applied(null, { pending: true });
  return unobservable('the domain is still ours, as it would be while the other registrar decides');
}
