import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import { z } from 'zod';
import { isNodeUrl, listIn } from '../amqp/nodes';
import { TLS_FILE_PARAMETERS, tlsOptionsIn } from '../amqp/tls-files';
import { check } from '../input/check';
import { reasonOf } from '../session/tls-advice';
import { secret, type ConfigContext } from './secrets';

const FORM = 'must look like amqp://user:password@host:5672/vhost, with each part percent-encoded';
const LIST_FORM = 'so it must be a JSON list such as ["amqp://mq1", "amqp://mq2"]';
/** A comma in the host, as other clients list their nodes. */
const SEVERAL_NODES = /^amqps?:\/\/([^/@]*@)?[^/@]*,[^/@]*(\/|$)/;

/** One node's URL, or a list of them. Text, such as a variable's, holds a list as JSON. */
export function brokerUrl(surroundings: ConfigContext) {
  const node = nodeUrl(surroundings);
  return z.any().transform((given: unknown, context): string | string[] => {
    const refuse = (message: string, ...path: number[]) => {
      context.addIssue({ code: 'custom', message, path });
      return z.NEVER;
    };
    const content = Array.isArray(given) ? given : (secret(surroundings).safeParse(given).data ?? given);
    const items = listIn(content);
    if (!items) {
      if (typeof content === 'string' && /^\s*\[/.test(content)) return refuse(`starts with "[", ${LIST_FORM}`);
      const { value, faults } = check(node, content);
      return faults ? refuse(faults[0]?.message ?? FORM) : value;
    }
    if (items.length === 0) return refuse('must name at least one node');
    return items.map((item, index) => {
      const { value, faults } = check(node, item);
      if (!faults) return value;
      const message = faults[0]?.message ?? FORM;
      return Array.isArray(given) ? refuse(message, index) : refuse(`item ${index + 1} ${message}`);
    });
  });
}

/** A node's URL, with the files that it names made absolute and tried. */
function nodeUrl(surroundings: ConfigContext) {
  return secret(surroundings).transform((text, context) => {
    const refuse = (message: string) => {
      context.addIssue(message);
      return z.NEVER;
    };
    if (SEVERAL_NODES.test(text)) return refuse(`names several nodes, ${LIST_FORM}`);
    if (!isNodeUrl(text)) return refuse(FORM);
    const url = new URL(text);
    const named = TLS_FILE_PARAMETERS.filter((name) => url.searchParams.has(name));
    if (named.length === 0) return text;
    if (url.protocol !== 'amqps:') return refuse(`has ${named.join(' and ')}, so it must start with amqps://`);

    for (const name of named)
      url.searchParams.set(name, resolve(surroundings.directory, url.searchParams.get(name) ?? ''));
    try {
      createSecureContext(tlsOptionsIn(url));
      return url.href;
    } catch (error) {
      return refuse(`names TLS files that cannot be used: ${reasonOf(error)}`);
    }
  });
}
