import type { Outcome } from '../../src/epp/reply';
import { HTTP_STATUSES } from '../../src/http/statuses';
import { MEANINGS, messageSchemas, requestFields } from './asyncapi';
import type { CommandModel, Model } from './model';
import { SEARCH_OPERATION, SEARCH_SCHEMAS } from './openapi-search';
import { capitalised, ref, type Schema } from './schema';

const TEXT: Schema = { type: 'string' };
const json = (schema: Schema) => ({ 'application/json': { schema } });
const component = (path: string) => ({ $ref: `#/components/${path}` });

const DESCRIPTION =
  'EPP over HTTP. Where there is one login, `POST /<command>` is short for its route. ' +
  'With `replyFormat=nodepp` the replies have another shape, which is not described here.';

export function openApi(model: Model, version: string): object {
  const { idempotencyKey, ...inQuery } = requestFields();
  const parameters = {
    key: { name: 'Idempotency-Key', in: 'header', schema: idempotencyKey },
    ...Object.fromEntries(Object.entries(inQuery).map(([name, schema]) => [name, { name, in: 'query', schema }])),
  };
  const operation = ({ name, summary }: CommandModel, inPath: string) => ({
    summary,
    parameters: [
      { name: inPath, in: 'path', required: true, schema: TEXT },
      ...Object.keys(parameters).map((one) => component(`parameters/${one}`)),
    ],
    responses: { ...responsesFor(name), default: component('responses/Failure') },
  });
  const posts = model.commands.map((command) => {
    const post = {
      operationId: command.name,
      ...operation(command, 'registry'),
      requestBody: { required: true, content: json(command.data) },
    };
    return [`/command/{registry}/${command.name}`, { post }] as const;
  });
  const gets = model.commands
    .filter(({ name }) => name === 'checkDomain' || name === 'infoDomain')
    .map(
      (command) =>
        [
          `/${command.name}/{name}`,
          { get: { operationId: `${command.name}ByName`, ...operation(command, 'name') } },
        ] as const,
    );
  const failures = (['refused', 'invalid', 'unsent', 'unknown'] as const).map(meaningOf).join(' ');
  const schemas = Object.entries(messageSchemas(model)).filter(([name]) => !/^Event$|[a-z]Request$/.test(name));

  return {
    openapi: '3.1.0',
    info: { title: 'eppq', version, description: DESCRIPTION, license: { name: 'MIT' } },
    security: [{ token: [] }, {}],
    paths: Object.fromEntries<object>([...posts, ...gets, ['/search', { get: SEARCH_OPERATION }]]),
    components: {
      parameters,
      responses: { Failure: { description: failures, content: json(ref('Reply')) } },
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      schemas: { ...Object.fromEntries(schemas), ...SEARCH_SCHEMAS },
    },
  };
}

function responsesFor(command: string): object {
  const content = json(ref(`${capitalised(command)}Reply`));
  return Object.fromEntries(
    (['done', 'pending'] as const).map((outcome) => [
      HTTP_STATUSES[outcome],
      { description: meaningOf(outcome), content },
    ]),
  );
}

function meaningOf(outcome: Outcome): string {
  return `${HTTP_STATUSES[outcome]}, \`${outcome}\`: ${MEANINGS[outcome]}.`;
}
