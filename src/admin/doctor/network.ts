import { lookup } from 'node:dns/promises';
import { isIP, type Socket } from 'node:net';
import type { LoginConfig } from '../../config/login';
import { openSocket } from '../../session/socket';
import { resultWithin, TimeoutError } from '../../util/waiting';
import { causedBy, type CauseRule, failed, failedWith, type Finding, ok } from './finding';

const DNS_CAUSES: CauseRule[] = [[/ENOTFOUND|ENODATA/, '"host" is misspelt, or has no address of this "family"']];

const FIREWALL = 'a firewall drops the packets: most registries admit only addresses that they have on file';

const TCP_CAUSES: CauseRule[] = [
  [/ECONNREFUSED/, 'nothing listens there: check "port", and whether the registry is in maintenance'],
  [/ETIMEDOUT/, FIREWALL],
  [causedBy(TimeoutError), FIREWALL],
  [/EADDRNOTAVAIL|EINVAL/, '"localAddress" is not an address of this machine, or not of the same family'],
  [/UNREACH/, 'there is no route to that address; "family" chooses between IPv4 and IPv6'],
];

export async function checkDns({ host, family, commandTimeoutMs }: LoginConfig): Promise<Finding> {
  if (isIP(host)) return ok(`${host} is an address already`);
  const noAnswer = "this machine's resolver does not answer";
  try {
    const found = await resultWithin(commandTimeoutMs, lookup(host, { all: true, family }));
    if (!found) return failed(`no answer for ${host} within ${commandTimeoutMs} ms`, noAnswer);
    return ok(`${host} is ${found.map(({ address }) => address).join(', ')}`);
  } catch (error) {
    return failedWith(error, DNS_CAUSES, noAnswer);
  }
}

export async function checkTcp(login: LoginConfig): Promise<Finding & { socket?: Socket }> {
  try {
    const socket = await openSocket({ ...login, tls: false }, login.commandTimeoutMs, new AbortController().signal);
    const { remoteAddress = '', localAddress = '' } = socket;
    return { ...ok(`connected to ${remoteAddress}, port ${login.port}, from ${localAddress}`), socket };
  } catch (error) {
    return failedWith(error, TCP_CAUSES, 'the network is at fault');
  }
}
