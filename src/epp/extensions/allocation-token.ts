import { fields, singleLine } from '../../input/fields';
import { elementBuilder } from '../../xml/write';
import { switchedOn } from '../inputs/switched-on';
import { URIS } from '../namespaces';
import { defineParser } from '../response/response';
import { defineCommandExtension, defineExtension, forEachCommand, NO_EVIDENCE } from './extension';

// Allocation tokens (RFC 8495).
const tag = elementBuilder(URIS.allocationToken, 'allocationToken');

const tokenXml = ({ token }: { token: string }) => tag('allocationToken', token);

const sendsToken = defineCommandExtension({
  input: fields({ token: singleLine(4096) }, { shorthand: (token) => ({ token }) }),
  xml: tokenXml,
  evidence: NO_EVIDENCE,
  // A token can change the price, so the price check includes it.
  pricing: (given) => ({ node: tokenXml(given) }),
});

export const allocationToken = defineExtension({
  name: 'allocationToken',
  uris: [URIS.allocationToken],
  parsers: [defineParser(URIS.allocationToken, 'allocationToken', (reader) => ({ token: reader.text() }))],
  commands: {
    ...forEachCommand(['checkDomain', 'createDomain', 'renewDomain', 'transferDomain', 'updateDomain'], sendsToken),
    infoDomain: defineCommandExtension({ input: switchedOn, xml: (isOn) => (isOn ? tag('info') : []) }),
  },
});
