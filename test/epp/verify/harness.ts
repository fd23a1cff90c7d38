import { plan, recentWrites, scriptedAsk } from '../harness';

const START = Date.parse('2030-06-15T12:00:00Z');
const NOW = START + 60_000;
const KEEPS_IDS = { given: 'first', assigned: 'first' };
const CLOCK_SLACK_MS = 5000;

/** Dates relative to the write, which is sent at `START`. */
export const OLD = '2029-01-10T09:00:00.000Z';
export const CLOSE = '2030-06-15T11:59:58.000Z';
export const NEW = '2030-06-15T12:00:01.000Z';
export const TODAY = '2030-06-15';
export const LATER = '2030-06-20T12:00:01.000Z';

function classifyDate(date) {
  const moment = Date.parse(date);
  if (moment < START - CLOCK_SLACK_MS) return 'before';
  return moment >= START && moment <= NOW ? 'during' : 'unclear';
}

/** Prepares a write with the look-up answers in `before`, then verifies it with the answers in `after`. */
export async function verify(command, data, scenario) {
  const {
    before = [],
    after = [],
    history = [],
    recent = [],
    choices,
    dialect,
    idRewrite = KEEPS_IDS,
    ...facts
  } = scenario;
  const write = plan(command, data, dialect);
  const chosen = choices ? { choices } : await write.prepare(scriptedAsk(...[before].flat()), recentWrites(...recent));
  if (chosen.answer)
    throw new Error(`nothing is written: ${chosen.answer.localRefusal?.message ?? chosen.answer.code}`);
  return write.verify(JSON.parse(JSON.stringify(chosen.choices)), {
    ask: typeof after === 'function' ? after : scriptedAsk(...[after].flat()),
    isOurs: (id) => id === 'us',
    classifyDate,
    mayHavePassed: (date) => Date.parse(date) <= NOW + CLOCK_SLACK_MS,
    history: async () => history,
    idRewrite: async () => idRewrite,
    ...facts,
  });
}

/** The verdict as one word. `repeatable` is undecidable but safe to resend. `ask again` means that `verify` threw. */
export async function verdict(command, data, scenario) {
  try {
    const { kind, pending, repeatable } = await verify(command, data, scenario);
    if (pending) return 'pending';
    return repeatable ? 'repeatable' : kind;
  } catch (error) {
    if (error.message.includes('no usable data')) return 'ask again';
    throw error;
  }
}
