import type { RegistryModule } from '../catalog/registry-module';
import { Masker } from '../epp/mask';
import { REGISTRY_MODULES } from '.';

/** Masks the secrets of every platform, whatever the login's profile: a raw frame can hold any of them. */
export const masker = new Masker(REGISTRY_MODULES.flatMap((module: RegistryModule) => module.secrets ?? []));
