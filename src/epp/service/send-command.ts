import { z } from 'zod';
import { childrenNamed, type XmlElement, XmlError } from '../../xml/element';
import { escapeText } from '../../xml/entities';
import { markupOnly } from '../../xml/markup';
import { parseXml } from '../../xml/parse';
import { isWritable } from '../../xml/write';
import { defineCommand } from '../command';
import { CONTACT, HOST, subject } from '../common/objects';
import { markPending } from '../common/transfer';
import type { Frame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { normaliseName, transactionId } from '../inputs/names';
import { defineWrite, fixedFrame, singleRead, type Subject, unobservable } from '../operation';
import { MESSAGE_QUEUE } from './poll';

const DECLARATION = /^\s*<\?xml\s[^>]*\?>/;

const rawFrame = z.string().transform((xml, context) => {
  try {
    return parseRawFrame(xml);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    context.addIssue(`must be an EPP command frame: ${error.message}`);
    return z.NEVER;
  }
});

export const sendCommand = defineCommand({
  summary: 'Send a frame of your own.',
  parsers: [],
  input: dataFields({ xml: rawFrame }),
  transactionId: ({ xml }) => xml.clTRID,
  rawVerb: ({ xml }) => xml.verb,
  plan({ xml: { before, after, prefix, verb, op, subjects, references } }) {
    const frame: Frame =
      verb === 'hello'
        ? { expects: 'greeting', render: () => before }
        : {
            expects: 'response',
            render: (id) => `${before}<${prefix}clTRID>${escapeText(id)}</${prefix}clTRID>${after}`,
          };
    if (['hello', 'check', 'info', 'transfer query', 'poll req'].includes(`${verb} ${op}`.trim()))
      return singleRead(frame, subjects);
    return defineWrite({
      subjects,
      references,
      ...fixedFrame(frame),
      complete: (_, response) => (op === 'request' ? markPending(response) : response),
      verify: () => Promise.resolve(unobservable('eppq cannot tell what a raw command was meant to change')),
    });
  },
});

/** Validates a raw frame, finds its verb and its objects, and splits its text into `before` and `after` the clTRID. */
function parseRawFrame(source: string) {
  if (!isWritable(source.replaceAll('\r', ''))) throw new XmlError('it contains a control character');
  const root = parseXml(source);
  const [command, ...others] = root.children;
  if (root.name !== 'epp' || !command || others.length > 0 || !['command', 'hello'].includes(command.name)) {
    throw new XmlError('<epp> must hold one <command> or <hello>');
  }
  // The frame is sent as UTF-8, whatever encoding it declared.
  const xml = `<?xml version="1.0" encoding="UTF-8"?>${source.replace(DECLARATION, '').trim()}`;
  if (command.name === 'hello')
    return {
      before: xml,
      after: '',
      prefix: '',
      clTRID: undefined,
      verb: 'hello',
      op: '',
      subjects: [],
      references: [],
    };

  const [action, ...extra] = command.children.filter(({ name }) => name !== 'extension' && name !== 'clTRID');
  if (!action || action.name.toLowerCase() === 'hello' || extra.length > 0)
    throw new XmlError('<command> must hold exactly one command');
  const op = action.attributes.op?.trim() ?? '';
  const objects = { subjects: subjectsOf(action), references: referencesIn(action) };
  return { ...cutAtTransactionId(xml, command), verb: action.name.toLowerCase(), op, ...objects };
}

/** Splits the text at the clTRID. It is not serialised again, because a signed mark must be sent byte for byte. */
function cutAtTransactionId(xml: string, command: XmlElement) {
  const markup = markupOnly(xml);
  const closing = [...markup.matchAll(/<\/([^\s<>:]+:)?command\s*>/g)].at(-1);
  if (!closing) throw new XmlError('<command> is not closed');
  const given = command.children.find(({ name }) => name === 'clTRID');
  if (given && given !== command.children.at(-1)) throw new XmlError('<clTRID> must come last');
  const opening = given && [...markup.slice(0, closing.index).matchAll(/<([^\s<>:/]+:)?clTRID[\s/>]/g)].at(-1);

  const id = given?.text.trim() ? transactionId.safeParse(given.text.trim()) : undefined;
  if (id?.error) throw new XmlError('<clTRID> must be 3 to 64 characters');
  const before = xml.slice(0, (opening ?? closing).index);
  return { before, after: xml.slice(closing.index), prefix: closing[1] ?? '', clTRID: id?.data };
}

/** The lock keys of the objects in a raw command, so that it runs in order with other commands on them. */
function subjectsOf(action: XmlElement): Subject[] {
  if (action.name === 'poll') return [MESSAGE_QUEUE];
  return action.children.flatMap((body) => {
    const name = (['domain', 'contact', 'host'] as const).find((type) => body.namespace.includes(type));
    if (!name) return [];
    const keys = childrenNamed(body, name === 'contact' ? 'id' : 'name').map(({ text }) => text.trim());
    return keys.map((key) => subject({ name }, normaliseName(key) ?? key));
  });
}

function referencesIn({ name, text, children }: XmlElement): Subject[] {
  if (children.length > 0) return children.flatMap(referencesIn);
  if (name === 'hostObj') return [subject(HOST, normaliseName(text) ?? text.trim())];
  return name === 'registrant' || name === 'contact' ? [subject(CONTACT, text.trim())] : [];
}
