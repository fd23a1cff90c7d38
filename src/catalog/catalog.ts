import type { Command } from '../epp/command';
import type { Extension } from '../epp/extensions/extension';
import { rawXmlExtension } from '../epp/extensions/raw-xml';
import { ParserIndex } from '../epp/response/parser-index';
import { unique } from '../util/values';
import type { Profile, RegistryModule } from './registry-module';
import { standard } from './standard';

/** The profile of a registry that follows the RFCs. */
export const GENERIC = 'generic';

const GENERIC_PROFILE: Required<Profile> = { traits: {}, maxCheckNames: 5, expects: [] };

/** What one login can send and parse: standard EPP, the additions of the registry modules, and the login's profile. */
export interface Catalog {
  profile: Required<Profile> & { name: string };
  /** Namespace URIs by their short names. */
  uris: Readonly<Record<string, string>>;
  /** The URIs that a login announces if they are offered: those above, and all that a command or extension needs. */
  services: readonly string[];
  commands: ReadonlyMap<string, Command>;
  /** The order decides how a write's `choices` are nested in the journal, so existing extensions must keep theirs. */
  extensions: readonly Extension[];
  /**
   * The parsers for `<resData>`. The element selects the parser, since a poll or a raw frame can return any element.
   */
  dataParsers: ParserIndex;
  /** The parsers for poll messages that no data parser matches. */
  fallbackNotices: ParserIndex;
  /** The parsers for `<extension>`, by the extension's name. */
  extensionParsers: ReadonlyMap<string, ParserIndex>;
}

/** Combines standard EPP with the modules. Throws if a name is defined twice, or is used but never defined. */
export function buildCatalog(modules: readonly RegistryModule[], profileName = GENERIC): Catalog {
  const all: RegistryModule[] = [standard, ...modules];
  const moduleCommands = modules.flatMap((module) => Object.keys(module.commands ?? {}));
  const extensions = [...all.flatMap((module) => module.extensions ?? []), rawXmlExtension(moduleCommands)];
  const uris = all.flatMap((module) => Object.entries(module.uris ?? {}));
  const commands = all.flatMap((module) => Object.entries(module.commands ?? {}));
  const namesOf = (entries: [string, unknown][]) => entries.map(([name]) => name);

  requireUnique('registry module', [GENERIC, ...all.map(({ name }) => name)]);
  requireUnique('URI', namesOf(uris));
  requireUnique('command', namesOf(commands));
  requireUnique(
    'extension',
    extensions.flatMap(({ name, aliases = [] }) => [name, ...aliases]),
  );
  for (const extension of extensions)
    requireKnown(`The extension ${extension.name}`, 'command', Object.keys(extension.commands), namesOf(commands));
  for (const { name, profile } of modules)
    requireKnown(`The profile ${name}`, 'URI', profile?.expects ?? [], namesOf(uris));

  const notices = all.flatMap((module) => module.notices ?? []);
  return {
    profile: { ...GENERIC_PROFILE, ...profileNamed(profileName, modules), name: profileName },
    uris: Object.fromEntries(uris),
    services: unique([
      ...uris.map(([, uri]) => uri),
      ...commands.flatMap(([, { needs = [] }]) => needs),
      ...extensions.flatMap((one) => one.uris),
    ]),
    commands: new Map(commands),
    extensions,
    dataParsers: new ParserIndex(unique([...commands.flatMap(([, { parsers }]) => parsers), ...notices])),
    fallbackNotices: new ParserIndex(all.flatMap((module) => module.fallbackNotices ?? [])),
    extensionParsers: new Map(extensions.map(({ name, parsers }) => [name, new ParserIndex(parsers)])),
  };
}

function profileNamed(name: string, modules: readonly RegistryModule[]): Profile {
  const profile = name === GENERIC ? GENERIC_PROFILE : modules.find((module) => module.name === name)?.profile;
  if (!profile) throw new Error(`No registry module has the profile ${name}`);
  return profile;
}

function requireUnique(kind: string, names: string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) throw new Error(`The ${kind} name ${repeated} is defined twice`);
}

function requireKnown(subject: string, kind: string, used: string[], known: string[]): void {
  const unknown = used.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`${subject} names the ${kind} ${unknown}, which no module defines`);
}
