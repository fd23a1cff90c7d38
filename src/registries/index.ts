import { buildCatalog, type Catalog, GENERIC } from '../catalog/catalog';
import { afilias } from './afilias';
import { hexonet } from './hexonet';
import { nominet } from './nominet';
import { nomulus } from './nomulus';
import { shared } from './shared';
import { verisign } from './verisign';

/** Add a new module at the end: the order of extensions is part of what the journal stores. */
export const REGISTRY_MODULES = [shared, verisign, nomulus, nominet, hexonet, afilias] as const;

/** The values that a login's `profile` can have. */
export const PROFILE_NAMES = [
  GENERIC,
  ...REGISTRY_MODULES.flatMap((module) => ('profile' in module ? module.name : [])),
] as const;

const catalogs = new Map<string, Catalog>();

export function catalogFor(profile = GENERIC): Catalog {
  const catalog = catalogs.get(profile) ?? buildCatalog(REGISTRY_MODULES, profile);
  catalogs.set(profile, catalog);
  return catalog;
}

/** The catalog for code that has no login at hand. */
export const genericCatalog = catalogFor(GENERIC);
