const LABEL = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/;

/** Lowers only ASCII letters, because `toLowerCase` would turn the Kelvin sign into a valid `k`. */
export function lowerCase(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Checks host name syntax. An all-digit last label is rejected, so that an IPv4 address is not a valid name. */
export function isHostName(name: string): boolean {
  const labels = name.split('.');
  return name.length <= 253 && !/\.\d+$/.test(name) && labels.length > 1 && labels.every((label) => LABEL.test(label));
}

/**
 * Returns the registrable domain that equals or contains `name`, if it is under one of `tlds`. The longest suffix wins.
 */
export function domainOf(name: string, tlds: readonly string[]): string | undefined {
  if (tlds.includes(name)) return undefined;
  const labels = name.split('.');
  const start = labels.findIndex((_, index) => tlds.includes(labels.slice(index + 1).join('.')));
  return start < 0 ? undefined : labels.slice(start).join('.');
}

/** Returns the reason why a name cannot be registered, if any. A check response allows a reason 32 characters. */
export function whyNotRegistrable(name: string, tlds: readonly string[]): string | undefined {
  if (!isHostName(name)) return 'Not a valid name';
  return domainOf(name, tlds) === name ? undefined : 'Not served by this registry';
}

/** A name pattern is a whole name, or the start of a label followed by `*`. */
export function isNamePattern(pattern: string): boolean {
  return isHostName(pattern) || /^[a-z\d-]{0,63}\*$/.test(pattern);
}

/**
 * Lists every pattern that would match `name`, most specific first. Looking these up takes the same time however many
 * patterns are configured.
 */
export function matchingPatterns(name: string): string[] {
  const patterns = [name];
  for (let length = name.indexOf('.'); length >= 0; length--) patterns.push(`${name.slice(0, length)}*`);
  return patterns;
}
