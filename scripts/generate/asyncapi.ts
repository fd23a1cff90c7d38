import { namesFor } from '../../src/amqp/names';
import type { EventType } from '../../src/epp/event';
import { isSuccess, type Outcome } from '../../src/epp/reply';
import { envelope } from '../../src/execution/request';
import { InputDescriber } from './from-zod';
import type { CommandModel, Model } from './model';
import { anyOf, capitalised, mapValues, objectOf, ref, type Schema, type Schemas } from './schema';

const TEXT: Schema = { type: 'string' };
const OBJECT: Schema = { type: 'object' };
const orNull = (schema: Schema) => anyOf(schema, { type: 'null' });
const oneOf = (...words: unknown[]): Schema => ({ enum: words });
const link = (path: string) => ({ $ref: `#/${path}` });

export const MEANINGS: Record<Outcome, string> = {
  done: 'it happened',
  pending: 'the registry accepted it, and an event tells the end',
  validated: 'a dry run found no fault',
  refused: 'the registry or the price guard said no',
  invalid: 'the request is wrong, and was never sent',
  unsent: 'nothing changed, and trying again is safe',
  unknown: 'a write was sent and its effect is not known; ask again with the same key',
};

const EVENT_DATA: Record<EventType, Schema> = {
  'transfer.requested': ref('Transfer'),
  'transfer.approved': ref('Transfer'),
  'transfer.rejected': ref('Transfer'),
  'transfer.cancelled': ref('Transfer'),
  'action.completed': ref('PendingAction'),
  'action.failed': ref('PendingAction'),
  'object.changed': orNull(OBJECT),
  'balance.low': orNull(OBJECT),
  'maintenance.announced': orNull(OBJECT),
  'message.other': orNull(OBJECT),
  'command.finished': ref('Reply'),
  'login.down': ref('Outage'),
  'login.up': ref('Outage'),
};

export function asyncApi(model: Model, version: string): object {
  const { commands } = model;
  const names = namesFor('epp');
  const correlationId = { location: '$message.header#/correlation_id' };
  const each = <T>(suffix: string, make: (command: CommandModel, key: string) => T) =>
    Object.fromEntries(commands.map((command) => [command.name + suffix, make(command, command.name + suffix)]));
  const messageFor = ({ summary }: CommandModel, key: string) => ({
    summary,
    correlationId,
    payload: ref(capitalised(key)),
  });
  const messages = (suffix: string) => each(suffix, (_, key) => link(`components/messages/${key}`));
  const registry = { description: 'A login: a key under `registries` in the configuration.' };
  const topic = (name: string) => ({ amqp: { is: 'routingKey', exchange: { name, type: 'topic', durable: true } } });
  const lane = (address: string, description: string) => ({
    ...{ address, description, parameters: { registry } },
    ...{ messages: messages('Request'), bindings: topic(names.requests) },
  });
  const serves = (channel: string) => ({
    action: 'receive',
    channel: link(`channels/${channel}`),
    reply: { address: { location: '$message.header#/reply_to' }, channel: link('channels/replies') },
    bindings: { amqp: { deliveryMode: 2, mandatory: true } },
  });

  return {
    asyncapi: '3.0.0',
    info: { title: 'eppq', version, description: DESCRIPTION, license: { name: 'MIT' } },
    defaultContentType: 'application/json',
    servers: { rabbitmq: { host: 'localhost:5672', protocol: 'amqp', protocolVersion: '0.9.1' } },
    channels: {
      requests: lane('{registry}', "A login's queue."),
      bulkRequests: lane('bulk.{registry}', 'Gives way to the other queue, but is never starved.'),
      replies: { address: null, description: "The request's `reply_to`.", messages: messages('Reply') },
      events: {
        address: '{type}.{registry}',
        description: `The queue ${names.events} holds them all.`,
        parameters: { type: { enum: Object.keys(EVENT_DATA) }, registry },
        messages: { event: link('components/messages/event') },
        bindings: topic(names.events),
      },
    },
    operations: {
      serveRequests: serves('requests'),
      serveBulkRequests: serves('bulkRequests'),
      publishEvents: { action: 'send', channel: link('channels/events') },
    },
    components: {
      messages: {
        ...each('Request', messageFor),
        ...each('Reply', messageFor),
        event: { summary: 'It may arrive twice, with the same `id`.', payload: ref('Event') },
      },
      schemas: messageSchemas(model),
    },
  };
}

export function messageSchemas({ commands, inputShapes, replyShapes }: Model): Schemas {
  const each = (suffix: string, make: (command: CommandModel) => Schema) =>
    Object.fromEntries(commands.map((command) => [capitalised(command.name) + suffix, make(command)]));
  const shared = { Reply: anyReplySchema(), Event: eventSchema(), ...inputShapes, ...replyShapes };
  return { ...each('Request', requestSchema), ...each('Reply', replySchema), ...shared };
}

/** Those beside `command` and `data`. */
export function requestFields(): Schemas {
  const describer = new InputDescriber(new Map());
  const { command, data, ...others } = envelope.out.shape;
  return mapValues(others, (field) => describer.describe(field));
}

const DESCRIPTION =
  'EPP over RabbitMQ. The schemas give each field its main name and type. eppq also takes the names in `x-aliases`, ' +
  '`null` for an absent field and digits as text, and checks more than a schema can: use `dryRun` to be sure. ' +
  'Replies and events may gain fields. The names are those for the default exchange.';

function requestSchema({ name, data }: CommandModel): Schema {
  const needsData = (data.anyOf?.[0] ?? data).required !== undefined;
  const properties = { command: oneOf(name), data, ...requestFields() };
  return { ...objectOf(properties, needsData ? ['command', 'data'] : ['command']), additionalProperties: false };
}

function replySchema({ name, answer }: CommandModel): Schema {
  // A registry may answer an update with data all the same.
  const result = objectOf({
    outcome: oneOf('done', 'pending'),
    data: orNull(answer.type === 'null' ? OBJECT : answer),
  });
  const other = objectOf({
    outcome: oneOf(...Object.keys(MEANINGS).filter((one) => one !== 'done' && one !== 'pending')),
  });
  return { allOf: [ref('Reply'), objectOf({ command: oneOf(name) }), anyOf(result, other)] };
}

function anyReplySchema(): Schema {
  const byOutcome = (Object.entries(MEANINGS) as [Outcome, string][]).map(([outcome, meaning]) => {
    const fields: Schemas = {
      outcome: oneOf(outcome),
      success: oneOf(isSuccess(outcome)),
      data: outcome === 'validated' ? ref('DryRun') : orNull(OBJECT),
      ...(!isSuccess(outcome) && { error: ref('ReplyError') }),
    };
    return { description: `${capitalised(meaning)}.`, ...objectOf(fields, Object.keys(fields)) };
  });
  return { allOf: [ref('ReplyFields'), anyOf(...byOutcome)] };
}

function eventSchema(): Schema {
  const always = { id: TEXT, registry: TEXT, time: TEXT, message: orNull(TEXT) };
  const sometimes: Schemas = {
    extension: ref('Extensions'),
    unparsed: { type: 'array', items: ref('Unparsed') },
    raw: TEXT,
    warnings: { type: 'array', items: objectOf({ field: TEXT, message: TEXT }, ['field', 'message']) },
  };
  const byType = Object.entries(EVENT_DATA).map(([type, data]) =>
    objectOf({ type: oneOf(type), data }, ['type', 'data']),
  );
  return { allOf: [objectOf({ ...always, ...sometimes }, Object.keys(always)), anyOf(...byType)] };
}
