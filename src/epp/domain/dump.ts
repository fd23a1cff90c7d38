import { listOf } from '../../input/fields';
import { omitUndefined, unique, unlessEmpty } from '../../util/values';
import { defineCommand } from '../command';
import { MAX_NAMES } from '../common/check';
import { infoFrame } from '../common/look-up';
import { DOMAIN, subject } from '../common/objects';
import { dataFields } from '../inputs/aliases';
import { dnsName } from '../inputs/names';
import { asUnreadable, isRefusal, joinResponses, lacksData, type Response } from '../response/response';

export const dumpDomains = defineCommand({
  summary: 'Show several domains, with one info for each. It fails only if every name does.',
  parsers: [],
  mayLackData: true,
  input: dataFields(
    { names: listOf(dnsName, { min: 1, max: MAX_NAMES }) },
    { aliases: { names: ['name', 'domain', 'domains'] } },
  ),
  plan({ names }) {
    const lookUps = unique(names).map((name) => ({ name, frame: infoFrame(DOMAIN, name) }));
    return {
      kind: 'read',
      subjects: names.map((name) => subject(DOMAIN, name)),
      frames: lookUps.map(({ frame }) => frame),
      async run(ask) {
        const answered: Response[] = [];
        const failed: Response[] = [];
        const data = { domains: [] as object[], failures: [] as object[] };
        for (const { name, frame } of lookUps) {
          const answer = await ask(frame);
          const response = lacksData(answer) ? asUnreadable(answer, 'data') : answer;
          const { code: resultCode, message: resultMessage, extension, unreadable } = response;
          if (isRefusal(response) || unreadable) {
            const details = unlessEmpty(response.details.filter(({ value, reason }) => value ?? reason));
            data.failures.push(
              omitUndefined({ name, resultCode, resultMessage, reason: unreadable, details, extension }),
            );
            failed.push(response);
          } else {
            data.domains.push(omitUndefined({ name, ...response.data, extension }));
            answered.push(response);
          }
        }
        // The first response supplies the result code. Successes go first, so the dump fails only if every name fails.
        return { ...joinResponses([...answered, ...failed], data), extension: undefined };
      },
    };
  },
});
