import { z } from 'zod';
import { fields, listOf, oneOf, trueOrFalse } from '../../input/fields';
import { named } from '../../input/schema-hints';
import { isRecord } from '../../util/values';
import type { XmlNode } from '../../xml/write';
import { contact } from '../namespaces';
import type { Reader } from '../response/reader';
import { POSTAL_TYPES, type PostalType } from './postal-info';

/** The items that can be disclosed, in the order of the XML schema. */
// prettier-ignore
const ITEMS = ['name:int', 'name:loc', 'org:int', 'org:loc', 'addr:int', 'addr:loc', 'voice', 'fax', 'email'] as const;

export interface Disclose {
  flag: boolean;
  disclosing: string[];
}

/** A schema for one item, given as `name:int` or as `{ name, type }`. */
const item = z.preprocess(
  (given) => {
    if (!isRecord(given)) return given;
    const { name, type, ...others } = given;
    const parts = [name, type ?? []].flat();
    return Object.keys(others).length === 0 && parts.every((part) => typeof part === 'string')
      ? parts.join(':')
      : given;
  },
  oneOf([...ITEMS, 'name', 'org', 'addr']),
);

export const disclose: z.ZodType<Disclose> = fields({
  flag: trueOrFalse,
  disclosing: listOf(named('Disclosable', item)).default([]),
});

/** A bare `name`, `org` or `addr` stands for each of the given postal types. */
export function disclosedItems({ disclosing }: Disclose, types: readonly PostalType[] = POSTAL_TYPES): string[] {
  const wanted = disclosing.flatMap((one) => [one, ...types.map((type) => `${one}:${type}`)]);
  return ITEMS.filter((one) => wanted.includes(one));
}

export function discloseXml(given: Disclose | undefined, types?: readonly PostalType[]): XmlNode | undefined {
  if (!given) return undefined;
  const items = disclosedItems(given, types).map((one) => {
    const [name = '', type] = one.split(':');
    return contact(name, undefined, { type });
  });
  return contact('disclose', items, { flag: given.flag ? 1 : 0 });
}

export function readDisclose(parent: Reader): Disclose | undefined {
  const reader = parent.child('disclose');
  const flag = reader?.flag('flag');
  if (!reader || flag === undefined) return undefined;
  const disclosing = ['name', 'org', 'addr', 'voice', 'fax', 'email'].flatMap((name) =>
    reader.all(name).map((one) => [name, one.attributeLike('type', /^(int|loc)$/)].filter(Boolean).join(':')),
  );
  return { flag, disclosing };
}
