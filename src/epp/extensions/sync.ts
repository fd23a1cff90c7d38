import { corrected, fields } from '../../input/fields';
import { vocabulary } from '../../xml/write';
import { withStep } from '../adapt';
import { inspect } from '../common/look-up';
import { DOMAINS } from '../domain/info';
import { lookUpExpiry } from '../domain/renew';
import { URIS } from '../namespaces';
import { applied, type Inquiry, UNAPPLIED, undecidable, type Verdict, type Write } from '../operation';
import { DAY_MS, parseTime } from '../response/dates';
import { defineFitting, type Extension } from './extension';

// Verisign moves a domain's expiry forward to a given day of the year, and charges for the months between.
const tag = vocabulary(URIS.sync, 'sync');

const LEAP_YEAR = 2000;

const monthAndDay = corrected((text) => {
  const day = /^(?:--)?(\d\d-\d\d)$/.exec(text.trim())?.[1];
  return day && parseTime(`${LEAP_YEAR}-${day}`) !== undefined ? day : undefined;
}, 'must be a month and a day such as 05-31');

interface Before {
  exDate?: string;
  upDate?: string;
  clID?: string;
}

export const sync: Extension = {
  name: 'sync',
  uris: [URIS.sync],
  readings: [],
  fits: {
    updateDomain: defineFitting({
      input: fields({ expMonthDay: monthAndDay }, { shorthand: (expMonthDay) => ({ expMonthDay }) }),
      needsChg: true,
      xml: ({ expMonthDay }) => tag('update', tag('expMonthDay', `--${expMonthDay}`)),
      adaptWrite({ expMonthDay }, write) {
        const name = write.subjects[0]?.replace('domain:', '') ?? '';
        const moved: Write = { ...write, effect: (...facts) => ({ ...write.effect?.(...facts), expiry: null }) };
        return withStep<Before>(moved, {
          async choose(ask, recent) {
            const { exDate, upDate, clID } = (await lookUpExpiry(name, false, ask, recent)).before;
            return { choices: { exDate, upDate, clID } };
          },
          // An update is applied whole or not at all, so the expiry speaks for its other changes too.
          judge: (before, inquiry) => judge(name, expMonthDay, before, inquiry),
        });
      },
    }),
  },
};

async function judge(name: string, day: string, before: Before, inquiry: Inquiry): Promise<Verdict> {
  const { info } = await inspect(DOMAINS, name, inquiry.ask);
  const [from, to] = [parseTime(before.exDate ?? ''), parseTime(info?.exDate ?? '')];
  if (!info || from === undefined || to === undefined)
    return undecidable('the registry did not show both expiry dates');
  if (from === to) {
    const isUntouched = info.upDate === before.upDate && !info.status.includes('pendingUpdate');
    return isUntouched ? UNAPPLIED : undecidable('the domain has changed, although its expiry has not');
  }
  if (!inquiry.isOurs(before.clID) || !inquiry.isOurs(info.clID))
    return undecidable('the domain was not shown as ours throughout');
  const fallsOnDay = (time: number) => new Date(time).toISOString().slice(5, 10) === day;
  // From that very day, a renewal would look the same.
  const isSynced = fallsOnDay(to) && !fallsOnDay(from) && to > from && to - from < 366 * DAY_MS;
  return isSynced ? applied(null) : undecidable('the expiry has moved, but not as only this write would move it');
}
