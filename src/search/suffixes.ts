import { parse } from 'tldts';

/** Returns the name followed by each of its parents: `a.co.uk`, `co.uk`, `uk`. */
export function nameAndParents(name: string): string[] {
  const labels = name.split('.');
  return labels.map((_, index) => labels.slice(index).join('.'));
}

export function tldOf(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/**
 * The suffixes under which names can be registered: the ICANN section of the public suffix list, plus configured ones.
 */
export class Suffixes {
  private readonly configured: Set<string>;

  constructor(configured: string[]) {
    this.configured = new Set(configured);
  }

  /** Returns the name's longest known suffix, which may be the whole name. */
  suffixOf(name: string): string | undefined {
    const { publicSuffix, isIcann } = parse(name, { extractHostname: false });
    return nameAndParents(name).find(
      (candidate) => this.configured.has(candidate) || (isIcann && candidate === publicSuffix),
    );
  }

  /** The name that would be registered for this host, if its suffix is known. */
  domainOf(host: string): string | undefined {
    const candidates = nameAndParents(host);
    return candidates[candidates.indexOf(this.suffixOf(host) ?? '') - 1];
  }
}
