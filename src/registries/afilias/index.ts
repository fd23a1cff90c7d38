import { defineRegistry } from '../../catalog/registry-module';
import { RO_POLL_URI, roPoll } from './ro-poll';

export const afilias = defineRegistry({ name: 'afilias', uris: { roPoll: RO_POLL_URI }, extensions: [roPoll] });
