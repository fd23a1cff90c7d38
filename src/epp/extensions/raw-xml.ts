import { z } from 'zod';
import { listOf } from '../../input/fields';
import { XmlError } from '../../xml/element';
import { checkFragment } from '../../xml/fragment';
import { verbatim } from '../../xml/write';
import { neverAssumeUnapplied } from '../adapt';
import { defineCommandExtension, type Extension, forEachCommand, OBJECT_COMMANDS } from './extension';

const fragment = z.string().transform((xml, context) => {
  try {
    return checkFragment(xml);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    context.addIssue(`must be well-formed XML: ${error.message}`);
    return z.NEVER;
  }
});

const addsXml = defineCommandExtension({ input: listOf(fragment, { min: 1 }), xml: (all) => all.map(verbatim) });

/**
 * Raw XML may turn a create into a launch application or an update into a purchase, which a look-up does not show. So
 * the write is never resent after a lost answer.
 */
const addsUnverifiableXml = defineCommandExtension({
  ...addsXml,
  adaptWrite: (_, write) => neverAssumeUnapplied(write, 'eppq cannot tell what extension.xml was meant to do'),
});

/** `extension.xml`: ready-made elements, for extensions that eppq lacks. Every registry module's command takes it. */
export function rawXmlExtension(moduleCommands: string[]): Extension {
  return {
    name: 'xml',
    uris: [],
    parsers: [],
    commands: {
      ...forEachCommand([...OBJECT_COMMANDS, ...moduleCommands, 'poll'], addsUnverifiableXml),
      // These override the line above: a contact or host create can be resent, because a registry refuses a duplicate.
      ...forEachCommand(['createContact', 'createHost', 'infoMaintenance'], addsXml),
    },
  };
}
