import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Raw } from '../input/fields';
import { isRecord, present, toList, unlessEmpty } from '../util/values';
import { genericCatalog } from '../registries';

const { uris, extensions: ourExtensions } = genericCatalog;

export function isNodeppLogin(login: unknown): boolean {
  if (!isRecord(login)) return false;
  const hasTheirNamespaces = isRecord(login.namespaces) && Object.values(login.namespaces).some(isRecord);
  return hasTheirNamespaces || ['ssl', 'services', 'extensionClasses'].some((key) => key in login);
}

/** A login of nodepp's in our form. Keys of our own that were added to it stay, and win. */
export function migrateLogin(given: Raw, remark: (text: string) => void): Raw {
  const { ssl, key, cert, services, extensions, extensionClasses, namespaces, tls, nodepp, ...rest } = given;
  const known = new Map(['epp', 'domain', 'contact', 'host'].map((name) => [name, name]));
  const requestNames = new Map<string, string>();
  for (const { extension, className } of toList(extensionClasses).filter(isRecord)) {
    const ours = ourExtensions.find(({ nodeppClass }) => nodeppClass !== undefined && nodeppClass === className)?.name;
    if (ours) requestNames.set(String(extension), ours);
    else remark(`has the extension class ${String(className)}, which eppq lacks: send its XML as extension.xml`);
  }
  for (const [name, ours] of [['DNSSEC', 'secDNS'] as const, ...requestNames]) known.set(name, ours);

  const declared = new Map(Object.entries(isRecord(namespaces) ? namespaces : {}));
  const uriOf = (name: string) => {
    const entry = declared.get(name);
    return isRecord(entry) ? entry.xmlns : entry;
  };
  const announced = (names: unknown) =>
    toList(names).map((name) => known.get(String(name)) ?? uriOf(String(name)) ?? name);
  const ownUris = [...known].flatMap(([name, ours]) =>
    (uriOf(name) ?? uris[ours]) === uris[ours] ? [] : [[ours, uriOf(name)]],
  );
  const certificate = present({ cert: pathOf(cert), key: pathOf(key) });

  return present({
    // nodepp's callers poll for themselves, and would lose the messages that we took.
    poll: false,
    replyFormat: 'nodepp',
    ...rest,
    tls: tls === false || ssl === false ? false : unlessEmpty({ ...certificate, ...(isRecord(tls) && tls) }),
    objects: rest.objects ?? unlessEmpty(announced(services)),
    extensions: announced(extensions),
    namespaces: unlessEmpty(Object.fromEntries(ownUris) as Raw),
    nodepp: present({
      lenient: true,
      extensions: unlessEmpty(Object.fromEntries(requestNames)),
      ...(isRecord(nodepp) && nodepp),
    }),
  });
}

/** nodepp looks for files from where it runs; we look beside the configuration. */
function pathOf(given: unknown): unknown {
  if (given === '' || given === null) return undefined;
  return typeof given === 'string' && existsSync(given) ? resolve(given) : given;
}
