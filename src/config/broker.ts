import { QUEUE_TYPES } from '../amqp/names';
import { corrected, fields, oneOf } from '../input/fields';
import { brokerUrl } from './broker-url';
import type { ConfigContext } from './secrets';

const DEFAULT_URL = 'amqp://guest:guest@localhost';

const exchange = corrected(
  (text) => /^(?!amq\.)\w[\w.-]{0,99}$/.exec(text)?.[0],
  'must be a name of letters, digits, ".", "-" and "_" that does not start with "amq."',
);

export function brokerSchema(surroundings: ConfigContext) {
  return fields({
    url: brokerUrl(surroundings).default(DEFAULT_URL),
    exchange: exchange.default('epp'),
    queueType: oneOf(QUEUE_TYPES).default('classic'),
  });
}
