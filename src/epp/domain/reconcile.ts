import { trueOrFalse } from '../../input/fields';
import { present } from '../../util/values';
import { infoFrame, lookUp, UnreadableLookUp } from '../common/look-up';
import { DOMAIN, HOST, subject } from '../common/objects';
import { dataFields } from '../inputs/aliases';
import { dnsName, malformedServers } from '../inputs/names';
import { type Context, defineCommand, defineWrite, type Subject } from '../operation';
import { isRefusal } from '../response/response';
import { type DomainInfo, DOMAINS } from './info';
import { includesServer, type NameServer, nameServers, serversOf, usesAttributes } from './name-servers';
import { type DomainUpdate, domainUpdateFrame, judgeDomainUpdate, NO_ASSOCIATIONS } from './update';

type Difference = Record<'add' | 'rem', Partial<Pick<DomainUpdate['add'], 'ns' | 'status'>>>;

export const updateNameservers = defineCommand({
  input: dataFields({ name: dnsName, ns: nameServers }, { aliases: DOMAIN.aliases }),
  faults: ({ ns }) => malformedServers('ns', ns),
  plan({ name, ns }, context) {
    const references = ns.map((server) => subject(HOST, server.name));
    return reconcile(name, references, context, (info) => {
      const current = serversOf(info);
      const wanted = [...new Map(ns.map((server) => [server.name, server])).values()];
      const add = wanted.filter((server) => !includesServer(current, server));
      const isKept = (server: NameServer) => includesServer(wanted, server) && !includesServer(add, server);
      const rem = current.map((server) => ({ name: server.name })).filter((server) => !isKept(server));
      // One domain has objects or attributes, so both lists must be of its kind.
      const asAttributes = usesAttributes([...current, ...wanted], context.dialect);
      const styled = (servers: NameServer[]) =>
        servers.map((one) => (asAttributes ? { addr: [], ...present(one) } : one));
      return add.length + rem.length > 0 ? { add: { ns: styled(add) }, rem: { ns: styled(rem) } } : undefined;
    });
  },
});

export const updateAutoRenew = defineCommand({
  input: dataFields({ name: dnsName, autoRenew: trueOrFalse }, { aliases: DOMAIN.aliases }),
  plan({ name, autoRenew }, context) {
    const s = 'clientRenewProhibited';
    const difference = autoRenew ? { add: {}, rem: { status: [{ s }] } } : { add: { status: [{ s }] }, rem: {} };
    // No status at all means that the registry keeps them from us.
    const write = reconcile(name, [], context, ({ status }) =>
      status.length === 0 || status.includes(s) === autoRenew ? difference : undefined,
    );
    return { ...write, preview: () => ({ frame: write.frame(difference) }) };
  },
});

/** Looks the domain up, then sends only the difference, or nothing when there is none. */
function reconcile(
  name: string,
  references: Subject[],
  context: Context,
  compare: (info: DomainInfo) => Difference | undefined,
) {
  const update = ({ add, rem }: Difference): DomainUpdate => ({
    name,
    add: { ...NO_ASSOCIATIONS, ...add },
    rem: { ...NO_ASSOCIATIONS, ...rem },
    chg: {},
  });
  return defineWrite<Difference>({
    subjects: [subject(DOMAIN, name)],
    references,
    preview: () => ({ lookUp: infoFrame(DOMAIN, name) }),
    async choose(ask) {
      const { info, response } = await lookUp(DOMAINS, name, ask);
      if (isRefusal(response)) return { answer: response };
      if (!info) throw new UnreadableLookUp('the domain');
      const choices = compare(info);
      if (!choices && info.status.length === 0) throw new UnreadableLookUp('the domain in full');
      return choices ? { choices } : { answer: { ...response, data: null, extension: undefined, unparsed: undefined } };
    },
    frame: (difference) => domainUpdateFrame(update(difference), context),
    judge: (difference, inquiry) => judgeDomainUpdate(update(difference), context, inquiry),
  });
}
