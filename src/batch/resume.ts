// Which run a file belongs to. Whenever it is unclear whether a write is meant again, the user is asked.
import { DAY_MS } from '../epp/response/dates';
import { UsageError } from '../util/text';
import { newRun, type Run, type State } from './state';

export interface ResumeOptions {
  /** The file's name within its folder. */
  file: string;
  again?: boolean;
  continues?: string;
  sendChanged?: boolean;
  retentionDays: number;
  /** By login. */
  destinations: Record<string, string>;
  tell: (remark: string) => void;
}

/** The journal may forget a key at the end of its retention, and a row can wait this long in a queue. */
const MARGIN_MS = 3_600_000;
/** For this long, whoever runs a file again is more likely mending its failed rows than starting anew. */
const MENDED_WITHIN_MS = 7 * DAY_MS;
const MAX_SHOWN = 20;

const MAY_HAVE_HAPPENED = "writes.outcome IN ('done', 'pending', 'unknown', 'sent')";
const TARGET = "registry || ' ' || command || ' ' || objects";
const LEFT_THE_FILE = 'NOT EXISTS (SELECT 1 FROM plan AS kept WHERE kept.content = writes.content)';
const IS_NEW_TO_RUN = `plan.content IS NOT NULL AND NOT EXISTS (
  SELECT 1 FROM state.writes WHERE run = :run AND writes.content = plan.content AND ${MAY_HAVE_HAPPENED})`;

/** The run to go on with, or a new one. Nothing is saved yet. */
export function chooseRun(state: State, wishes: ResumeOptions): Run {
  const { file, again, continues, retentionDays, destinations } = wishes;
  const earlier = state.runOf(continues ?? file);
  if (continues !== undefined && !earlier)
    refuse(`No run of ${continues} is saved here. --continues takes the name of a file in the same folder.`);
  const isResumed = earlier && !again && count(state, earlier, MAY_HAVE_HAPPENED) > 0;
  if (earlier && again) refuseToAbandon(state, earlier, wishes);
  if (isResumed) requireResumable(state, earlier, wishes);

  const fresh = newRun(file, retentionDays, again ?? earlier?.isAgain ?? false);
  // A run that never got anything done keeps its keys, but is not held to its destination.
  const run = isResumed ? earlier : earlier && !again ? { ...fresh, number: earlier.number, id: earlier.id } : fresh;
  if (!wishes.sendChanged) refuseOrphanedRows(state, run);
  if (!run.isAgain) refuseCopies(state, run, wishes);
  return { ...run, destinations: { ...run.destinations, ...destinations }, isFinished: false };
}

function requireResumable(state: State, run: Run, wishes: ResumeOptions): void {
  const expired = count(
    state,
    run,
    `${MAY_HAVE_HAPPENED} AND NOT ${LEFT_THE_FILE} AND NOT ${isRemembered(run, wishes)}`,
  );
  if (expired > 0) {
    refuse(
      `The journal remembers writes for only ${daysOf(run, wishes)} days, so the run of ${dayOf(run)} cannot be resumed:`,
      `${expired} of this file's rows were sent before that. Remove them, or add --again to carry out every row anew.`,
    );
  }
  const moved = movedLogin(run, wishes);
  if (moved !== undefined && wishes.continues === undefined) {
    refuse(
      `In the run of ${dayOf(run)}, the login ${moved} was ${run.destinations[moved] ?? ''}; ` +
        `now it is ${wishes.destinations[moved] ?? ''}.`,
      `To carry out every row there too, add --again. If it is the same account and journal, add --continues ${wishes.file}`,
    );
  }
  // Keys are kept by login, so under a new name the journal knows none of them.
  for (const [login, destination] of Object.entries(wishes.destinations)) {
    const [formerName] = Object.entries(run.destinations).find(([, earlier]) => earlier === destination) ?? [];
    if (formerName === undefined || Object.hasOwn(run.destinations, login) || formerName in wishes.destinations)
      continue;
    refuse(
      `The run of ${dayOf(run)} knew ${destination} as ${formerName}, not as ${login}. Resume it under that name.`,
    );
  }
  if (!wishes.sendChanged) refuseChanges(state, run);
  const gone = count(state, run, `${MAY_HAVE_HAPPENED} AND ${LEFT_THE_FILE}`);
  if (gone > 0)
    wishes.tell(`Writes that this run sent earlier, and that are no longer in the file: ${gone}. They are not undone.`);
}

/** The shell's history offers `--again` to whoever resumes. */
function refuseToAbandon(state: State, run: Run, wishes: ResumeOptions): void {
  if (movedLogin(run, wishes) !== undefined) return;
  const repeated = count(state, run, `${MAY_HAVE_HAPPENED} AND NOT ${LEFT_THE_FILE} AND ${isRemembered(run, wishes)}`);
  if (repeated === 0) return;
  const danger = `--again would repeat ${repeated} of its writes.`;
  if (!run.isFinished)
    refuse(`The run of ${dayOf(run)} is not finished, and ${danger}`, 'Leave out --again to finish it first.');
  if (
    run.isAgain &&
    count(state, run, `NOT ${MAY_HAVE_HAPPENED} AND writes.time > ${Date.now() - MENDED_WITHIN_MS}`) > 0
  ) {
    refuse(
      `Rows failed in the run of ${dayOf(run)}, and ${danger}`,
      'Leave out --again to send only those. To repeat every row all the same, run a copy of the file with --again.',
    );
  }
}

/** A renewal that was done and then corrected from one year to two would make three. */
function refuseChanges(state: State, run: Run): void {
  const query = `
    WITH gone AS MATERIALIZED (
      SELECT ${TARGET} AS target, outcome FROM state.writes
      WHERE run = :run AND ${MAY_HAVE_HAPPENED} AND ${LEFT_THE_FILE} GROUP BY target)
    SELECT line, command, objects, outcome FROM plan JOIN gone ON target = ${TARGET}
    WHERE ${IS_NEW_TO_RUN} ORDER BY line LIMIT ${MAX_SHOWN}`;
  const changed = state.db.prepare(query).all({ run: run.number }) as {
    line: number;
    command: string;
    objects: string;
    outcome: string;
  }[];
  if (changed.length === 0) return;
  refuse(
    ...changed.map(({ line, command, objects, outcome }) => {
      const how = ['done', 'pending'].includes(outcome) ? 'was carried out' : 'may have been carried out';
      return `Line ${line}: ${command} of ${objects} ${how} in another form, before the row was changed.`;
    }),
    'Change such rows back or remove them. To send them on top of their first forms, add --send-changed.',
  );
}

/** Removing a refused create from the file must not release the rows that were skipped because of it. */
function refuseOrphanedRows(state: State, run: Run): void {
  const query = `
    SELECT plan.line, plan.command, plan.objects, failed.command AS prerequisite FROM (
      SELECT * FROM state.writes WHERE run = :run AND outcome NOT IN ('done', 'pending') AND ${LEFT_THE_FILE}
        AND command GLOB 'create*') AS failed
    CROSS JOIN plan ON plan.objects = failed.objects AND plan.registry = failed.registry
    WHERE ${IS_NEW_TO_RUN} AND plan.objects IN (SELECT value FROM json_each(plan.requires))
      AND NOT EXISTS (SELECT 1 FROM acquisitions AS other
        WHERE other.registry = plan.registry AND object = plan.objects AND other.line < plan.line)
    GROUP BY plan.line ORDER BY plan.line LIMIT ${MAX_SHOWN}`;
  const orphaned = state.db.prepare(query).all({ run: run.number }) as {
    line: number;
    command: string;
    objects: string;
    prerequisite: string;
  }[];
  if (orphaned.length === 0) return;
  refuse(
    ...orphaned.map(
      ({ line, command, objects, prerequisite }) =>
        `Line ${line}: ${command} of ${objects} depends on a ${prerequisite} that was not done, and has left the file.`,
    ),
    "The object may be another customer's. Remove such rows too or, to send them all the same, add --send-changed.",
  );
}

/** "Save as" gives a corrected file a new name, and with it a new run. */
function refuseCopies(state: State, run: Run, { retentionDays, destinations, sendChanged }: ResumeOptions): void {
  // Any other write is refused by the registry, or harmless, if it comes again in another form.
  const likeness = sendChanged ? 'content' : `iif(command = 'renewDomain', ${TARGET}, content)`;
  const query = `
    WITH others AS MATERIALIZED (
      SELECT ${likeness} AS likeness, file, time AS began FROM state.runs JOIN state.writes ON number = run
      WHERE run != :run AND time > :since AND ${MAY_HAVE_HAPPENED}
        AND destinations ->> ('$."' || registry || '"') = :destinations ->> ('$."' || registry || '"')
      GROUP BY likeness)
    SELECT line, command, objects, file, began FROM plan JOIN others ON likeness = ${likeness}
    WHERE ${IS_NEW_TO_RUN} AND key IS NULL ORDER BY line LIMIT 1`;
  const terms = {
    run: run.number,
    since: Date.now() - retentionDays * DAY_MS,
    destinations: JSON.stringify(destinations),
  };
  const [copy] = state.db.prepare(query).all(terms) as {
    line: number;
    command: string;
    objects: string;
    file: string;
    began: number;
  }[];
  if (!copy) return;
  refuse(
    `Line ${copy.line}: ${copy.command} of ${copy.objects} was sent from ${copy.file} on ${dayOf(copy)}.`,
    `If this file is a new version of that one, add --continues ${copy.file}`,
    'To carry out every row regardless, add --again.',
  );
}

function count(state: State, { number }: Run, condition: string): number {
  const query = `SELECT count(*) AS n FROM state.writes WHERE run = ? AND ${condition}`;
  return (state.db.prepare(query).get([number]) as { n: number }).n;
}

/** After that, a write in doubt cannot be asked about: the journal may take it for a new one. */
export function keptMsOf(run: Run, now: Pick<ResumeOptions, 'retentionDays'>): number {
  return daysOf(run, now) * DAY_MS - MARGIN_MS;
}

/** By the write and not by its run, which lives on for as long as rows are added to its file. */
function isRemembered(run: Run, wishes: ResumeOptions): string {
  return `writes.time > ${Date.now() - keptMsOf(run, wishes)}`;
}

function daysOf(run: Run, now: Pick<ResumeOptions, 'retentionDays'>): number {
  return Math.min(run.retentionDays, now.retentionDays);
}

function movedLogin(run: Run, { destinations }: ResumeOptions): string | undefined {
  return Object.keys(destinations).find(
    (login) => Object.hasOwn(run.destinations, login) && run.destinations[login] !== destinations[login],
  );
}

export function dayOf({ began }: Pick<Run, 'began'>): string {
  return new Date(began).toISOString().slice(0, 10);
}

function refuse(...lines: string[]): never {
  throw new UsageError([...lines, 'Nothing was sent.'].join('\n'));
}
