// Flags and CSV columns name a command's fields flatly. The names come from the commands' own definitions.
import { z } from 'zod';
import { type Raw, spellingsOf } from '../input/fields';
import { isRecord, toList } from '../util/values';
import { genericCatalog } from '../registries';

export interface FlatField {
  /** Its place in `data`. */
  path: string[];
  /** What the definition calls it, whichever alias was used. */
  field: string;
  isList: boolean;
}

/** Commands take the parts of these without their container. */
const FLATTENED = ['postalInfo', 'postalInfo.addr'];
/** A name may leave these out: `admin` is `contacts.admin`. */
const IMPLIED = ['contacts', 'chg'];

const SYNONYMS = new Map(
  Object.entries({
    domainname: 'domain',
    hostname: 'host',
    contactid: 'contact',
    newname: 'chgname',
    years: 'period',
    maxprice: 'maxpriceamount',
    currency: 'maxpricecurrency',
    price: 'extensionfeecommand',
  }),
);

const known = new Map<string, Map<string, FlatField>>();

/** `Add NS`, `add-ns`, `addNs` and `add.ns` are one name. */
export function fold(name: string): string {
  return name.toLowerCase().replace(/[\s._-]/g, '');
}

export function commandNamed(given: string): string | undefined {
  return genericCatalog.commands.has(given)
    ? given
    : [...genericCatalog.commands.keys()].find((name) => fold(name) === fold(given));
}

/** The field that says which object is meant; none for a command such as `hello`. */
export function targetOf(command: string): FlatField | undefined {
  const target = genericCatalog.commands.get(command)?.target;
  return (target ? [target] : ['id', 'name']).map((name) => flatField(command, name)).find(Boolean);
}

export function flatField(command: string, name: string): FlatField | undefined {
  const fields = flatFields(command);
  const folded = fold(name);
  const numbered = fields.get(folded.replace(/\d+$/, ''));
  return fields.get(SYNONYMS.get(folded) ?? folded) ?? (numbered?.isList ? numbered : undefined);
}

/** By folded name. */
export function flatFields(command: string): Map<string, FlatField> {
  const fields = known.get(command) ?? collect(command);
  known.set(command, fields);
  return fields;
}

/** Puts a value in its place; a list grows. False if the place is taken. */
export function place(data: Raw, { path, field, isList }: FlatField, value: unknown): boolean {
  let holder = data;
  for (const step of path.slice(0, -1)) {
    const inner = (holder[step] ??= {});
    if (!isRecord(inner)) return false;
    holder = inner;
  }
  const key = path.at(-1) ?? field;
  if (!isList && key in holder) return false;
  holder[key] = isList ? [...toList(holder[key]), ...itemsOf(field, value)] : value;
  return true;
}

function itemsOf(field: string, value: unknown): unknown[] {
  if (typeof value !== 'string') return toList(value).flatMap((item) => itemsOf(field, String(item)));
  const separator = ['street', 'statements', 'after'].includes(field) ? /[|\n]/ : /[\s,;|]/;
  return value.split(separator).flatMap((item) => item.trim() || []);
}

interface Container {
  shape: z.ZodRawShape;
  path: string[];
  prefixes: string[];
  /** Of the flattened containers that lead here. */
  trail: string[];
}

/** Level by level, so that the shallower of two fields gets a name that both could have. */
function collect(command: string): Map<string, FlatField> {
  const fields = new Map<string, FlatField>();
  const input = genericCatalog.commands.get(command)?.input;
  if (!input) return fields;
  const extension = z.object(
    Object.fromEntries(genericCatalog.extensions.map((one) => [one.name, one.commands[command]?.input ?? z.never()])),
  );
  const queue: Container[] = [{ shape: { ...outlineOf(input).shape, extension }, path: [], prefixes: [''], trail: [] }];

  for (const { shape, path, prefixes, trail } of queue) {
    const nameParts: z.ZodRawShape =
      trail.join('.') === 'postalInfo' ? { firstname: z.string(), lastname: z.string(), surname: z.string() } : {};
    for (const [field, schema] of Object.entries<z.core.$ZodType>({ ...shape, ...nameParts })) {
      if (schema instanceof z.ZodNever) continue;
      const { shape: inner, isList } = outlineOf(schema);
      if (inner && FLATTENED.includes([...trail, field].join('.'))) {
        queue.push({ shape: inner, path, prefixes, trail: [...trail, field] });
        continue;
      }
      const names = spellingsOf(field).flatMap((word) =>
        prefixes.map((prefix) => [prefix + fold(word), word] as const),
      );
      for (const [name, word] of names)
        if (!fields.has(name)) fields.set(name, { path: [...path, word], field, isList });
      const innerPrefixes = [...names.map(([name]) => name), ...(IMPLIED.includes(field) ? prefixes : [])];
      if (inner) queue.push({ shape: inner, path: [...path, field], prefixes: innerPrefixes, trail: [] });
    }
  }
  return fields;
}

/** Looks through defaults and corrections to the object or list beneath. */
export function outlineOf(schema: z.core.$ZodType): { shape?: z.ZodRawShape; isList: boolean } {
  if (schema instanceof z.ZodObject) return { shape: schema.shape, isList: false };
  if (schema instanceof z.ZodArray) return { ...outlineOf(schema.element), isList: true };
  if (schema instanceof z.ZodPipe) return outlineOf(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  const { def } = schema._zod;
  return 'innerType' in def ? outlineOf(def.innerType as z.core.$ZodType) : { isList: false };
}
