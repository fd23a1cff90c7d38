import { type LookupSettings, THIRD_PARTIES } from '../../config/search';
import type { Resolver } from '../public';
import { Bootstrap } from './bootstrap';
import { doh } from './doh';
import { rdap } from './rdap';
import { domainr, whoisfreaks, whoisxml } from './services';
import { Web } from './web';

/** The third parties that the settings enable, in their order. */
export function builtInResolvers(given: LookupSettings, closing: AbortSignal): Resolver[] {
  const web = new Web();
  const bootstrap = (url: string) => new Bootstrap(web, url, given.rdap?.timeoutMs ?? given.timeoutMs, closing);
  const enabled = {
    doh: given.doh && doh(web, given.doh.url),
    rdap: given.rdap && rdap(web, bootstrap(given.rdap.bootstrapUrl), given.rdap.servers),
    domainr: given.domainr && domainr(web, given.domainr),
    whoisfreaks: given.whoisfreaks && whoisfreaks(web, given.whoisfreaks),
    whoisxml: given.whoisxml && whoisxml(web, given.whoisxml),
  };
  return THIRD_PARTIES.flatMap((name) => {
    const resolve = enabled[name];
    return resolve ? { name, resolve, timeoutMs: given[name]?.timeoutMs, delayMs: given[name]?.delayMs } : [];
  });
}
