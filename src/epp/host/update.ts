import type { z } from 'zod';
import type { XmlNode } from '../../xml/write';
import { defineCommand } from '../command';
import { requireLookUp } from '../common/look-up';
import { HOST, parentDomains, subject } from '../common/objects';
import { lookUpBaseline } from '../common/recent-writes';
import { emptyUpdateError, listEvidence, statusEffect, statusEvidence, verifyUpdate } from '../common/update';
import { objectFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { canonicalIp, ipAddresses, ipAddressesXml } from '../inputs/ip-address';
import { dnsName, malformedNames } from '../inputs/names';
import { statusList, statusXml } from '../inputs/status';
import { host } from '../namespaces';
import {
  applied,
  defineWrite,
  type Evidence,
  UNAPPLIED,
  undecidable,
  type Verdict,
  type VerifyContext,
} from '../operation';
import { HOST_LOOK_UP, type HostInfo } from './info';

// prettier-ignore
const STATUSES = [
  'clientDeleteProhibited', 'clientUpdateProhibited', 'serverDeleteProhibited', 'serverUpdateProhibited',
] as const;

const options = { aliases: HOST.aliases };
const attributes = dataFields(
  { addr: ipAddresses.default([]), status: statusList('Host', STATUSES, 7) },
  options,
).prefault({});
const input = dataFields(
  {
    name: dnsName,
    add: attributes,
    rem: attributes,
    chg: dataFields({ name: dnsName.optional() }, options).prefault({}),
  },
  options,
);

type HostUpdate = z.output<typeof input>;

/**
 * The host just before a rename, or `null` for other updates. A renamed host keeps its `roid`, which identifies it. The
 * `roid` is missing if the host was so new that reads did not show it yet.
 */
type BeforeRename = { state: string; roid?: string } | null;

export const updateHost = defineCommand({
  summary: "Change a host's addresses, statuses or name.",
  parsers: [],
  input,
  rejectionReason: (update, extensions) => emptyUpdateError(changesXml(update).length === 0, extensions),
  faults: ({ name, chg }) => (chg.name === name ? [] : malformedNames({ 'chg.name': chg.name })),
  plan(update, { extensions }) {
    const { name } = update;
    const newName = update.chg.name === name ? undefined : update.chg.name;
    const names = newName ? [name, newName] : [name];
    const frame = objectFrame(host('update', [host('name', name), changesXml(update)]), extensions.nodes);
    return defineWrite<BeforeRename>({
      subjects: names.map((one) => subject(HOST, one)),
      references: names.flatMap(parentDomains),
      preview: () => ({ frame }),
      async prepare(ask, recent) {
        if (!newName) return { choices: null };
        const { state, info } = await lookUpBaseline(HOST_LOOK_UP, name, ask, recent);
        return { choices: { state, roid: info?.roid } };
      },
      frame: () => frame,
      // A rename removes one subject and creates another, which a single effect cannot describe.
      effect: () => (newName ? undefined : { status: statusEffect(update.add.status, update.rem.status) }),
      async verify(before, verification) {
        const { info, response } = await requireLookUp(HOST_LOOK_UP, name, verification.ask);
        if (newName && before && (!info || info.roid !== (before.roid ?? info.roid)))
          return verifyRename(newName, before, verification);
        // Updates are atomic, so a host that still has its old name has had none of the other changes either.
        const evidenceIn = (found: HostInfo) =>
          newName ? [false] : [...evidence(update, found), ...extensions.evidence(response)];
        return verifyUpdate(info, evidenceIn, verification);
      },
    });
  },
});

async function verifyRename(
  newName: string,
  before: NonNullable<BeforeRename>,
  { ask }: VerifyContext,
): Promise<Verdict> {
  const { info } = await requireLookUp(HOST_LOOK_UP, newName, ask);
  if (!info || before.state === 'absent' || before.state === 'hidden') return UNAPPLIED;
  const isSameHost = before.state === 'found' && info.roid === (before.roid ?? info.roid);
  return isSameHost ? applied(null) : undecidable('a host has the new name, but it is not shown to be the same host');
}

function changesXml({ add, rem, chg }: HostUpdate): XmlNode[] {
  const attributesXml = ({ addr, status }: typeof add) => [ipAddressesXml(host, 'addr', addr), statusXml(host, status)];
  return [
    host.optional('add', attributesXml(add)),
    host.optional('rem', attributesXml(rem)),
    host.optional('chg', host.optional('name', chg.name)),
  ].filter((node) => node !== undefined);
}

function evidence({ add, rem }: HostUpdate, info: HostInfo): Evidence[] {
  return [
    ...listEvidence(info.addr.map(canonicalIp), add.addr.map(canonicalIp), rem.addr.map(canonicalIp)),
    ...statusEvidence(info, add.status, rem.status),
  ];
}
