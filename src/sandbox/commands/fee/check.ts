import type { XmlElement } from '../../../xml/element';
import type { Content, XmlNode } from '../../../xml/write';
import { formatMoney } from '../../billing/money';
import { OPERATIONS } from '../../billing/prices';
import { Fields } from '../../protocol/fields';
import { TAGS } from '../../protocol/namespaces';
import { attribute, badValue, collapse } from '../../protocol/values';
import { whyNotRegistrable } from '../../registry/names';
import type { Registry } from '../../registry/registry';
import { DEFAULT_MONTHS, MAX_YEARS, readPeriod } from '../domain/period';
import { requireCurrency } from './guards';

const FREE = ['update', 'delete'] as const;
const tag = TAGS.fee;

interface Question {
  command: (typeof OPERATIONS)[number] | (typeof FREE)[number] | 'custom';
  customName?: string;
  months: number;
  /** To be echoed in the unit that it was asked in. */
  period?: XmlNode;
  /** Why no name has a price for it. */
  reason?: string;
}

/** A name that is registered has its prices too: they are what a renew, transfer or restore needs. */
export function feeCheckTag(registry: Registry, check: XmlElement, names: string[]): XmlNode {
  const fields = new Fields(check, ['currency', 'command']);
  fields.optional('currency', (element) => requireCurrency(registry, element));
  const questions = fields.some('command').map(readQuestion);
  return tag('chkData', [tag('currency', registry.currency), names.map((name) => quote(registry, name, questions))]);
}

function readQuestion(element: XmlElement): Question {
  const command = attribute(element, 'name', [...OPERATIONS, ...FREE, 'custom']);
  const { customName, phase, subphase } = element.attributes;
  if ((phase ?? subphase) !== undefined) throw badValue(2004, element, 'names a launch phase, and there are none');
  const asked = new Fields(element, ['period']).optional('period', (period) => ({
    months: readPeriod(period),
    unit: attribute(period, 'unit', ['y', 'm']),
  }));

  if (command === 'custom') {
    if (!customName) throw badValue(2003, element, 'needs the attribute customName');
    return { command, customName: collapse(customName), months: 0, reason: 'No such command' };
  }
  if (command !== 'create' && command !== 'renew' && command !== 'transfer') return { command, months: 0 };
  const { months, unit } = asked ?? { months: DEFAULT_MONTHS, unit: 'y' };
  const reason = months > MAX_YEARS * 12 ? `The longest period is ${MAX_YEARS} years` : undefined;
  return { command, months, period: tag('period', unit === 'y' ? months / 12 : months, { unit }), reason };
}

function quote(registry: Registry, name: string, questions: Question[]): XmlNode {
  const reason = whyNotRegistrable(name, registry.tlds);
  if (reason) return tag('cd', [tag('objID', name), tag('reason', reason)], { avail: 0 });

  const isPremium = registry.prices.isPremium(name);
  const commands = questions.map((question) => {
    const attributes = { name: question.command, customName: question.customName, standard: isPremium ? 0 : 1 };
    return tag('command', [question.period, answer(registry, name, question)], attributes);
  });
  const avail = questions.some((question) => question.reason) ? 0 : 1;
  return tag('cd', [tag('objID', name), tag('class', isPremium ? 'premium' : 'standard'), commands], { avail });
}

function answer({ prices }: Registry, name: string, { command, months, reason }: Question): Content {
  if (reason) return tag('reason', reason);
  const operation = OPERATIONS.find((priced) => priced === command);
  return tag('fee', formatMoney(operation ? prices.priceOf(operation, name, months) : 0n), { description: command });
}
