import type { z } from 'zod';
import type { XmlNode } from '../../xml/write';
import { inspect } from '../common/look-up';
import { HOST, parentDomains, subject } from '../common/objects';
import { lookUpBaseline } from '../common/recent-writes';
import { judgeUpdate, listSigns, objectsToEmptyUpdate, statusEffect, statusSigns } from '../common/update';
import { objectFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { canonicalIp, ipAddresses, ipAddressesXml } from '../inputs/ip-address';
import { dnsName, malformedNames } from '../inputs/names';
import { statusList, statusXml } from '../inputs/status';
import { host } from '../namespaces';
import { applied, defineCommand, defineWrite, type Inquiry, type Sign, UNAPPLIED } from '../operation';
import { undecidable, type Verdict } from '../operation';
import { type HostInfo, HOSTS } from './info';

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

/** Only for a rename: the host just before it. It keeps its `roid`, which we lack if reads did not show it yet. */
type Before = { state: string; roid?: string } | null;

export const updateHost = defineCommand({
  input,
  objection: (update, extensions) => objectsToEmptyUpdate(changesXml(update).length === 0, extensions),
  faults: ({ name, chg }) => (chg.name === name ? [] : malformedNames({ 'chg.name': chg.name })),
  plan(update, { extended }) {
    const { name } = update;
    const newName = update.chg.name === name ? undefined : update.chg.name;
    const names = newName ? [name, newName] : [name];
    const frame = objectFrame(host('update', [host('name', name), changesXml(update)]), extended.nodes);
    return defineWrite<Before>({
      subjects: names.map((one) => subject(HOST, one)),
      references: names.flatMap(parentDomains),
      preview: () => ({ frame }),
      async choose(ask, recent) {
        if (!newName) return { choices: null };
        const { state, info } = await lookUpBaseline(HOSTS, name, ask, recent);
        return { choices: { state, roid: info?.roid } };
      },
      frame: () => frame,
      // A rename does opposite things to its two subjects, which one effect cannot say.
      effect: () => (newName ? undefined : { status: statusEffect(update.add.status, update.rem.status) }),
      async judge(before, inquiry) {
        const { info, response } = await inspect(HOSTS, name, inquiry.ask);
        if (newName && before && (!info || info.roid !== (before.roid ?? info.roid)))
          return judgeRename(newName, before, inquiry);
        // Still under its old name, it has had none of the other changes either.
        const signsIn = (found: HostInfo) =>
          newName ? [false] : [...signs(update, found), ...extended.signs(response)];
        return judgeUpdate(info, signsIn, inquiry);
      },
    });
  },
});

async function judgeRename(newName: string, before: NonNullable<Before>, { ask }: Inquiry): Promise<Verdict> {
  const { info } = await inspect(HOSTS, newName, ask);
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

function signs({ add, rem }: HostUpdate, info: HostInfo): Sign[] {
  return [
    ...listSigns(info.addr.map(canonicalIp), add.addr.map(canonicalIp), rem.addr.map(canonicalIp)),
    ...statusSigns(info, add.status, rem.status),
  ];
}
