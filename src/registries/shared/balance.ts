import { present } from '../../util/values';
import { vocabulary } from '../../xml/write';
import { firstNegotiated } from '../../epp/dialect';
import { objectFrame } from '../../epp/frame';
import { dataFields } from '../../epp/inputs/aliases';
import { URIS } from '../../epp/namespaces';
import { defineCommand, singleRead } from '../../epp/operation';
import type { Reader } from '../../epp/response/reader';
import { defineParser } from '../../epp/response/response';

/** Each is an object that is asked with an empty info. */
const BALANCE_URIS = [URIS.balance, URIS.finance, URIS.funds, URIS['switch-balance']];

export const balances = BALANCE_URIS.map((uri) => defineParser(uri, 'infData', readAccount));

export const balance = defineCommand({
  input: dataFields({}),
  needs: BALANCE_URIS,
  plan(_, { dialect, extended }) {
    const tag = vocabulary(firstNegotiated(dialect, ...BALANCE_URIS) ?? URIS.balance, 'balance');
    return singleRead(objectFrame(tag('info'), extended.nodes));
  },
});

export function readAccount(reader: Reader) {
  return {
    currency: reader.textOf('currency'),
    balance: reader.textOf('balance'),
    creditLimit: reader.textOf('creditLimit'),
    availableCredit: reader.textOf('availableCredit'),
    creditThreshold: readThreshold(reader.child('creditThreshold')),
  };
}

/** Its type is an element in a balance, and an attribute in a notice. */
function readThreshold(reader: Reader | undefined) {
  if (!reader) return undefined;
  const type = ['fixed', 'percent'].find((name) => reader.child(name));
  if (type) return present({ type, value: reader.textOf(type) });
  return present({ type: reader.attribute('type')?.toLowerCase(), value: reader.text() });
}
