import { corrected, fields } from '../../input/fields';
import { vocabulary } from '../../xml/write';
import { withStep } from '../../epp/adapt';
import { requireLookUp } from '../../epp/common/look-up';
import { DOMAINS } from '../../epp/domain/info';
import { lookUpExpiry } from '../../epp/domain/renew';
import { applied, type VerifyContext, UNAPPLIED, undecidable, type Verdict, type Write } from '../../epp/operation';
import { DAY_MS, parseTime } from '../../epp/response/dates';
import { defineCommandExtension, defineExtension } from '../../epp/extensions/extension';
import { VERISIGN_URIS } from './uris';

// Verisign moves a domain's expiry forward to a given day of the year, and charges for the months between.
const tag = vocabulary(VERISIGN_URIS.sync, 'sync');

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

export const sync = defineExtension({
  name: 'sync',
  uris: [VERISIGN_URIS.sync],
  parsers: [],
  commands: {
    updateDomain: defineCommandExtension({
      input: fields({ expMonthDay: monthAndDay }, { shorthand: (expMonthDay) => ({ expMonthDay }) }),
      needsChg: true,
      xml: ({ expMonthDay }) => tag('update', tag('expMonthDay', `--${expMonthDay}`)),
      adaptWrite({ expMonthDay }, write) {
        const name = write.subjects[0]?.replace('domain:', '') ?? '';
        const moved: Write = { ...write, effect: (...facts) => ({ ...write.effect?.(...facts), expiry: null }) };
        return withStep<Before>(moved, {
          async prepare(ask, recent) {
            const { exDate, upDate, clID } = (await lookUpExpiry(name, false, ask, recent)).before;
            return { choices: { exDate, upDate, clID } };
          },
          // An update is applied whole or not at all, so the expiry speaks for its other changes too.
          verify: (before, verification) => verify(name, expMonthDay, before, verification),
        });
      },
    }),
  },
});

async function verify(name: string, day: string, before: Before, verification: VerifyContext): Promise<Verdict> {
  const { info } = await requireLookUp(DOMAINS, name, verification.ask);
  const [from, to] = [parseTime(before.exDate ?? ''), parseTime(info?.exDate ?? '')];
  if (!info || from === undefined || to === undefined)
    return undecidable('the registry did not show both expiry dates');
  if (from === to) {
    const isUntouched = info.upDate === before.upDate && !info.status.includes('pendingUpdate');
    return isUntouched ? UNAPPLIED : undecidable('the domain has changed, although its expiry has not');
  }
  if (!verification.isOurs(before.clID) || !verification.isOurs(info.clID))
    return undecidable('the domain was not shown as ours throughout');
  const fallsOnDay = (time: number) => new Date(time).toISOString().slice(5, 10) === day;
  // From that very day, a renewal would look the same.
  const isSynced = fallsOnDay(to) && !fallsOnDay(from) && to > from && to - from < 366 * DAY_MS;
  return isSynced ? applied(null) : undecidable('the expiry has moved, but not as only this write would move it');
}
