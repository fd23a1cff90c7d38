import { parse } from 'tldts';

/** The name itself, then what is left of it as each label is taken off. */
export function endingsOf(name: string): string[] {
  const labels = name.split('.');
  return labels.map((_, index) => labels.slice(index).join('.'));
}

export function tldOf(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** Where names can be registered: under ICANN's part of the public suffix list, and under what is configured. */
export class Suffixes {
  private readonly configured: Set<string>;

  constructor(configured: string[]) {
    this.configured = new Set(configured);
  }

  /** The longest one, which may be the whole name. */
  of(name: string): string | undefined {
    const { publicSuffix, isIcann } = parse(name, { extractHostname: false });
    return endingsOf(name).find((ending) => this.configured.has(ending) || (isIcann && ending === publicSuffix));
  }

  /** The name that would be registered for this host, if its suffix is known. */
  domainOf(host: string): string | undefined {
    const endings = endingsOf(host);
    return endings[endings.indexOf(this.of(host) ?? '') - 1];
  }
}
