import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import { z } from 'zod';
import { QUEUE_TYPES } from '../amqp/names';
import { isNodeUrl, listIn } from '../amqp/nodes';
import { TLS_FILE_PARAMETERS, tlsOptionsIn } from '../amqp/tls-files';
import { check } from '../input/check';
import { fields, normalisedText, oneOf } from '../input/fields';
import { reasonOf } from '../session/tls-advice';
import { type ConfigContext, secret } from './secrets';

const DEFAULT_URL = 'amqp://guest:guest@localhost';

const exchange = normalisedText(
  (text) => /^(?!amq\.)\w[\w.-]{0,99}$/.exec(text)?.[0],
  'must be a name of letters, digits, ".", "-" and "_" that does not start with "amq."',
);

export function brokerSchema(configContext: ConfigContext) {
  return fields({
    url: brokerUrlSchema(configContext).default(DEFAULT_URL),
    exchange: exchange.default('epp'),
    queueType: oneOf(QUEUE_TYPES).default('classic'),
  });
}

const URL_FORMAT = 'must look like amqp://user:password@host:5672/vhost, with each part percent-encoded';
const LIST_FORMAT = 'so it must be a JSON list such as ["amqp://mq1", "amqp://mq2"]';
/** Matches a comma in the host, which is how some other clients list several nodes. */
const SEVERAL_NODES = /^amqps?:\/\/([^/@]*@)?[^/@]*,[^/@]*(\/|$)/;

/** Accepts one node's URL or a list of URLs. In text, such as an environment variable, a list is written as JSON. */
function brokerUrlSchema(configContext: ConfigContext) {
  const node = nodeUrlSchema(configContext);
  return z.any().transform((given: unknown, context): string | string[] => {
    const refuse = (message: string, ...path: number[]) => {
      context.addIssue({ code: 'custom', message, path });
      return z.NEVER;
    };
    const content = Array.isArray(given) ? given : (secret(configContext).safeParse(given).data ?? given);
    const items = listIn(content);
    if (!items) {
      if (typeof content === 'string' && /^\s*\[/.test(content)) return refuse(`starts with "[", ${LIST_FORMAT}`);
      const { value, faults } = check(node, content);
      return faults ? refuse(faults[0]?.message ?? URL_FORMAT) : value;
    }
    if (items.length === 0) return refuse('must name at least one node');
    return items.map((item, index) => {
      const { value, faults } = check(node, item);
      if (!faults) return value;
      const message = faults[0]?.message ?? URL_FORMAT;
      return Array.isArray(given) ? refuse(message, index) : refuse(`item ${index + 1} ${message}`);
    });
  });
}

/** Accepts a node's URL, makes the paths of its TLS files absolute, and checks that those files can be loaded. */
function nodeUrlSchema(configContext: ConfigContext) {
  return secret(configContext).transform((text, context) => {
    const refuse = (message: string) => {
      context.addIssue(message);
      return z.NEVER;
    };
    if (SEVERAL_NODES.test(text)) return refuse(`names several nodes, ${LIST_FORMAT}`);
    if (!isNodeUrl(text)) return refuse(URL_FORMAT);
    const url = new URL(text);
    const named = TLS_FILE_PARAMETERS.filter((name) => url.searchParams.has(name));
    if (named.length === 0) return text;
    if (url.protocol !== 'amqps:') return refuse(`has ${named.join(' and ')}, so it must start with amqps://`);

    for (const name of named)
      url.searchParams.set(name, resolve(configContext.directory, url.searchParams.get(name) ?? ''));
    try {
      createSecureContext(tlsOptionsIn(url));
      return url.href;
    } catch (error) {
      return refuse(`names TLS files that cannot be used: ${reasonOf(error)}`);
    }
  });
}
