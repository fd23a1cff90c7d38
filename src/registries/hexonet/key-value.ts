import { z } from 'zod';
import { neverAssumeUnapplied } from '../../epp/adapt';
import {
  defineCommandExtension,
  defineExtension,
  forEachCommand,
  OBJECT_COMMANDS,
  UPDATES,
} from '../../epp/extensions/extension';
import { defineParser } from '../../epp/response/response';
import { mapOf, singleLine } from '../../input/fields';
import { childrenNamed } from '../../xml/element';
import { elementBuilder } from '../../xml/write';

export const KEY_VALUE_URI = 'http://schema.ispapi.net/epp/xml/keyvalue-1.0';

// Hexonet's extension for key-value pairs, which it passes on to its own API.
const tag = elementBuilder(KEY_VALUE_URI, 'keyvalue');

const asText = (given: unknown) =>
  typeof given === 'boolean' || Number.isSafeInteger(given) ? String(Number(given)) : given;

const pairs = mapOf(
  (key) => /^(?!command$)[\w.-]{1,255}$/i.exec(key)?.[0],
  // The key COMMAND is refused, because it could turn a check into a purchase that bypasses the journal.
  'must be a key of letters, digits, ".", "-" and "_"; for COMMAND, use sendCommand',
  z.preprocess(asText, singleLine(4096, { mayBeBlank: true })),
);

const addsPairs = defineCommandExtension({
  input: pairs,
  xml(given) {
    const all = Object.entries(given).map(([key, value]) => tag('kv', undefined, { key, value }));
    return tag.optional('extension', all) ?? [];
  },
});

const addsUnverifiablePairs = defineCommandExtension({
  ...addsPairs,
  adaptWrite: (_, write) => neverAssumeUnapplied(write, 'eppq cannot tell what extension.keyvalue was meant to change'),
});

const pairsParser = defineParser(KEY_VALUE_URI, 'extension', (reader) => {
  const values = new Map<string, string>();
  for (const element of childrenNamed(reader.element, 'kv')) {
    const { key, value } = element.attributes;
    // A repeated key stays unparsed.
    if (key === undefined || value === undefined || values.has(key)) continue;
    const pair = reader.open(element);
    pair.attribute('key');
    values.set(key, pair.attribute('value') ?? '');
  }
  return Object.fromEntries(values);
});

export const keyValue = defineExtension({
  name: 'keyvalue',
  aliases: ['keyValue', 'hexonet'],
  nodeppClass: 'HexonetExtension',
  uris: [KEY_VALUE_URI],
  parsers: [pairsParser],
  commands: { ...forEachCommand(OBJECT_COMMANDS, addsPairs), ...forEachCommand(UPDATES, addsUnverifiablePairs) },
});
