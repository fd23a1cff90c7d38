import type { Command, Parsers } from '../epp/command';
import type { Traits } from '../epp/dialect';
import type { Extension } from '../epp/extensions/extension';
import type { Secrets } from '../epp/mask';
import type { Read } from '../epp/operation';
import type { ResponseParser } from '../epp/response/response';

/**
 * All that eppq knows of one registry platform. Everything but `profile` is in every login's catalog, and can be used
 * where the registry offers its URI.
 */
export interface RegistryModule {
  /** Also the value of a login's `profile`, if the module has one. */
  name: string;
  /** The heading of its commands in `--help`. Default: the name. */
  title?: string;
  /** Short names that a configuration may use for its namespaces. A login announces those that are offered. */
  uris?: Record<string, string>;
  /** The client takes every `check…` and `info…` command for a read, so no write may have such a name. */
  commands?: Record<string, Command> & Record<`${'check' | 'info'}${string}`, Command<unknown, Parsers, Read>>;
  extensions?: Extension[];
  /** Parsers for the payloads of poll messages, each with the event that it announces. */
  notices?: ResponseParser[];
  /** Parsers that are tried only on a poll message which no other parser matches, anywhere in its frame. */
  fallbackNotices?: ResponseParser[];
  /** What must be masked besides the standard passwords and auth codes. */
  secrets?: Secrets;
  profile?: Profile;
}

/** The defaults of a login whose `profile` names the module. The login's own settings override them. */
export interface Profile {
  traits?: Traits;
  maxCheckNames?: number;
  /** The short names of the services that the platform is of little use without. A login that lacks one logs it. */
  expects?: string[];
}

/** Checks a module's shape and keeps its exact type, from which `npm run generate` derives the types of replies. */
export function defineRegistry<Module extends RegistryModule>(module: Module): Module {
  return module;
}
