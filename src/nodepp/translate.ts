import type { LoginConfig } from '../config/login';
import type { Reply } from '../epp/reply';
import { readBody } from '../execution/body';
import type { Translate } from '../execution/translation';
import { parseRequest } from '../execution/request';
import type { Raw } from '../input/fields';
import type { Log } from '../util/log';
import { isRecord } from '../util/values';
import { dropUnknownFields } from './lenient';
import { nodeppReply } from './reply';
import { catalogFor } from '../registries';

const MAX_REMEMBERED_FIELDS = 1000;

const encode = (request: Raw) => Buffer.from(JSON.stringify(request));

/** Serves nodepp's callers, on a login that has them or for a request that asks. All others pass untouched. */
export function translatorFor({ replyFormat, nodepp, platform }: LoginConfig, log: Log): Translate {
  const catalog = catalogFor(platform?.profile);
  const isAlwaysConcerned = replyFormat === 'nodepp' || nodepp.lenient || Object.keys(nodepp.extensions).length > 0;
  const present = (reply: Reply) => nodeppReply(reply, nodepp.numbers);
  const faultsIn = (request: Raw) => parseRequest(catalog, encode(request)).faults ?? [];
  const mentioned = new Set<string>();

  function mention(command: unknown, field: string): void {
    if (mentioned.has(field)) return;
    if (mentioned.size < MAX_REMEMBERED_FIELDS) mentioned.add(field);
    log.warn({ command: String(command).slice(0, 64), field }, 'Ignoring an unknown field, in this and later requests');
  }

  return (body) => {
    if (!isAlwaysConcerned && !Buffer.from(body.buffer, body.byteOffset, body.length).includes('nodepp'))
      return { body };
    const given = readBody(body);
    if (typeof given === 'string') return { body, present: replyFormat === 'nodepp' ? present : undefined };
    const { replyFormat: asked, ...request } = given;
    // Only a caller that was written for eppq can ask for this, and it keeps the strict checks.
    if (asked !== undefined && asked !== null && asked !== 'nodepp') return { body };

    renameExtensions(request.data, nodepp.extensions);
    if (nodepp.lenient) for (const field of dropUnknownFields(request, faultsIn)) mention(request.command, field);
    return (asked ?? replyFormat) === 'nodepp'
      ? { body: encode({ ...request, includeRaw: true }), present }
      : { body: encode(request) };
  };
}

/** nodepp lets each configuration choose the name by which its callers know an extension. */
function renameExtensions(data: unknown, names: Record<string, string>): void {
  if (!isRecord(data) || !isRecord(data.extension)) return;
  const ours = (name: string) => (Object.hasOwn(names, name) ? names[name] : undefined) ?? name;
  data.extension = Object.fromEntries(Object.entries(data.extension).map(([name, value]) => [ours(name), value]));
}
