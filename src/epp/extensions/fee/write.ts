import type { XmlNode } from '../../../xml/write';
import type { Period } from '../../inputs/period';
import { feeTag, type FeeVersion } from './versions';

export const PRICED_COMMANDS = ['create', 'renew', 'transfer', 'restore', 'update', 'delete'] as const;

export interface FeeQuery {
  /** The commands to price. One check can price several, except in version 0.11. */
  command: (typeof PRICED_COMMANDS)[number][];
  period?: Period;
  currency?: string;
  phase?: string;
  subphase?: string;
}

export function feeQueryXml(version: FeeVersion | undefined, query: FeeQuery, names: string[]): XmlNode {
  const tag = feeTag(version);
  const { period, phase, subphase } = query;
  const currency = tag.optional('currency', query.currency);
  const asked = query.command.map((name) => ({
    name,
    command: tag('command', name, { phase, subphase }),
    // A restore has no period, and RFC 8748 forbids naming one.
    period: name !== 'restore' && period && tag('period', period.value, { unit: period.unit }),
  }));
  const forEachName = (wrapper: string, key: string) =>
    names.flatMap((name) => asked.map((one) => tag(wrapper, [tag(key, name), currency, one.command, one.period])));

  switch (version) {
    case '0.5':
    case '0.6':
    case '0.7':
    case '0.8':
      return tag('check', forEachName('domain', 'name'));
    case '0.9':
      return tag('check', forEachName('object', 'objID'));
    case '0.11':
      return tag('check', [asked[0]?.command, currency, asked[0]?.period]);
    default:
      return tag('check', [
        currency,
        asked.map((one) => tag('command', one.period, { name: one.name, phase, subphase })),
      ]);
  }
}

export interface Acknowledgement {
  currency: string;
  fees: { amount: string; description?: string }[];
}

/**
 * Builds the element that agrees to a price. Each fee has its description and no other attribute, because some
 * registries match fees by description and refuse other attributes.
 */
export function acknowledgementXml(
  version: FeeVersion | undefined,
  command: string,
  { currency, fees }: Acknowledgement,
) {
  const tag = feeTag(version);
  return tag(command === 'restore' ? 'update' : command, [
    tag('currency', currency),
    fees.map(({ amount, description }) => tag('fee', amount, { description })),
  ]);
}
