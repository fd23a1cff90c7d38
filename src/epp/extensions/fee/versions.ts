import { type Vocabulary, vocabulary } from '../../../xml/write';
import { type Dialect, firstNegotiated } from '../../dialect';
import { URIS } from '../../namespaces';

/** Best first. */
export const FEE_VERSIONS = ['1.0', '0.23', '0.12', '0.11', '0.9', '0.8', '0.7', '0.6', '0.5'] as const;

export type FeeVersion = (typeof FEE_VERSIONS)[number];

export const feeUri = (version: FeeVersion) => URIS[`fee-${version}`];

export const FEE_URIS: string[] = FEE_VERSIONS.map(feeUri);

export function feeVersionOf(dialect: Dialect): FeeVersion | undefined {
  return [dialect.feeVersion ?? [], FEE_VERSIONS].flat().find((version) => firstNegotiated(dialect, feeUri(version)));
}

export function feeTag(version: FeeVersion = '1.0'): Vocabulary {
  return vocabulary(feeUri(version), 'fee');
}
