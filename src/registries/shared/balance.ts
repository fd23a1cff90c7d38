import { defineCommand } from '../../epp/command';
import { firstNegotiated } from '../../epp/dialect';
import { objectFrame } from '../../epp/frame';
import { dataFields } from '../../epp/inputs/aliases';
import { singleRead } from '../../epp/operation';
import type { Reader } from '../../epp/response/reader';
import { defineParser } from '../../epp/response/response';
import { omitUndefined } from '../../util/values';
import { elementBuilder } from '../../xml/write';

/** The balance namespaces of several registries. In each, an empty `<info>` returns the account's funds. */
export const BALANCE_URIS = {
  balance: 'http://www.verisign.com/epp/balance-1.0',
  finance: 'http://www.unitedtld.com/epp/finance-1.0',
  funds: 'https://namingo.org/epp/funds-1.0',
  'switch-balance': 'https://www.nic.ch/epp/balance-1.0',
};

const uris = Object.values(BALANCE_URIS);

export const balance = defineCommand({
  summary: "Show the account's funds, as the registry states them.",
  parsers: uris.map((uri) => defineParser(uri, 'infData', readBalance)),
  input: dataFields({}),
  needs: uris,
  plan(_, { dialect, extensions }) {
    const tag = elementBuilder(firstNegotiated(dialect, ...uris) ?? BALANCE_URIS.balance, 'balance');
    return singleRead(objectFrame(tag('info'), extensions.nodes));
  },
});

export function readBalance(reader: Reader) {
  return {
    currency: reader.textOf('currency'),
    balance: reader.textOf('balance'),
    creditLimit: reader.textOf('creditLimit'),
    availableCredit: reader.textOf('availableCredit'),
    creditThreshold: readThreshold(reader.child('creditThreshold')),
  };
}

/**
 * Reads the credit threshold. Its type is a child element in a balance response, and an attribute in a poll message.
 */
function readThreshold(reader: Reader | undefined) {
  if (!reader) return undefined;
  const type = ['fixed', 'percent'].find((name) => reader.child(name));
  if (type) return omitUndefined({ type, value: reader.textOf(type) });
  return omitUndefined({ type: reader.attribute('type')?.toLowerCase(), value: reader.text() });
}
