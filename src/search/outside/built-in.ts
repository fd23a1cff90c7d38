import { type LookupSettings, THIRD_PARTIES } from '../../config/search';
import type { Resolver } from '../public';
import { Bootstrap } from './bootstrap';
import { doh } from './doh';
import { rdap } from './rdap';
import { domainr, fastly, whoisfreaks, whoisxml } from './services';
import { Web } from './web';

/** The third parties that the settings enable, in their order. */
export function builtInResolvers(given: LookupSettings, closing: AbortSignal): Resolver[] {
  const timeoutOf = (service: { timeoutMs?: number }) => service.timeoutMs ?? given.timeoutMs;
  const webFor = (service: { timeoutMs?: number }) => new Web(timeoutOf(service));
  const withBootstrap = (settings: NonNullable<LookupSettings['rdap']>) => {
    const web = webFor(settings);
    return rdap(web, new Bootstrap(web, settings.bootstrapUrl, timeoutOf(settings), closing), settings.servers);
  };
  const enabled = {
    doh: given.doh && doh(webFor(given.doh), given.doh.url),
    rdap: given.rdap && withBootstrap(given.rdap),
    fastly: given.fastly && fastly(webFor(given.fastly), given.fastly),
    domainr: given.domainr && domainr(webFor(given.domainr), given.domainr),
    whoisfreaks: given.whoisfreaks && whoisfreaks(webFor(given.whoisfreaks), given.whoisfreaks),
    whoisxml: given.whoisxml && whoisxml(webFor(given.whoisxml), given.whoisxml),
  };
  return THIRD_PARTIES.flatMap((name) => {
    const resolve = enabled[name];
    return resolve ? { name, resolve, timeoutMs: given[name]?.timeoutMs, delayMs: given[name]?.delayMs } : [];
  });
}
