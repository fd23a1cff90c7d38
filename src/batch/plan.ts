// The checked rows of a file, in a temporary table: memory stays flat, and an edit during the run changes nothing.
import { createHash } from 'node:crypto';
import type Database from 'libsql';
import type { Request } from '../client/request';
import type { Subject } from '../epp/operation';
import { MESSAGE_QUEUE } from '../epp/service/poll';
import { ANY_REGISTRY } from '../execution/request';
import { parseRequest } from '../execution/request';
import { describeFaults } from '../input/fault';
import type { Raw } from '../input/fields';
import { UsageError } from '../util/text';
import { isRecord } from '../util/values';
import { commandNamed } from './flat-fields';
import { type Dependencies, dependenciesOf } from './prerequisites';
import type { Row } from './row';
import { genericCatalog } from '../registries';

const MAX_FAULTS_SHOWN = 50;
const PAGE = 200;

export interface Step {
  line: number;
  registry: string;
  command: string;
  /** What it reads or changes, such as `domain:example.test`. */
  objects: string;
  /** Of a write: a digest of what it asks for, however and wherever the file says so. */
  content: string | null;
  /** The objects that an earlier row may have to acquire first. */
  requires: Subject[];
  request: Request;
}

export interface PlanSummary {
  rows: number;
  writes: number;
  logins: Set<string>;
  /** By line: the faults of rows that are well-formed, and that an earlier release may have sent. */
  objections: Map<number, string>;
}

/** The login for a row. Throws a `UsageError` if there is none. */
export type ChooseLogin = (named: string | undefined, data: Raw) => string;

/** Checks every row, and throws a `UsageError` that names the faulty lines. */
export async function makePlan(
  db: Database.Database,
  file: string,
  rows: AsyncIterable<Row>,
  choose: ChooseLogin,
): Promise<PlanSummary> {
  db.exec(`
    PRAGMA temp_store = FILE;
    CREATE TEMP TABLE plan (
      line INTEGER PRIMARY KEY, registry TEXT, command TEXT, objects TEXT, content TEXT, key TEXT, request TEXT,
      requires TEXT
    );
    CREATE TEMP TABLE acquisitions (
      registry TEXT, object TEXT, line INTEGER, PRIMARY KEY (registry, object, line)
    ) WITHOUT ROWID;
    CREATE INDEX temp.plan_by_content ON plan (content) WHERE content IS NOT NULL;
    CREATE INDEX temp.plan_by_key ON plan (key) WHERE key IS NOT NULL;
    CREATE INDEX temp.plan_by_object ON plan (objects, line) WHERE content IS NOT NULL;
    BEGIN`);
  const insert = db.prepare(
    'INSERT INTO plan VALUES (:line, :registry, :command, :objects, :content, :key, :request, :requires)',
  );
  const acquire = db.prepare('INSERT OR IGNORE INTO acquisitions VALUES (?, ?, ?)');
  const survey: PlanSummary = { rows: 0, writes: 0, logins: new Set(), objections: new Map() };
  const faults: string[] = [];
  let faulty = 0;
  for await (const { line, request, fault } of rows) {
    const step = request ? stepFor(line, request, choose, survey) : fault;
    survey.rows++;
    if (typeof step === 'string') {
      if (++faulty <= MAX_FAULTS_SHOWN) faults.push(`${file}, line ${line}: ${step}`);
      continue;
    }
    const { acquires, ...columns } = step;
    const json = { request: JSON.stringify(step.request), requires: JSON.stringify(step.requires) };
    insert.run({ ...columns, ...json, key: step.request.idempotencyKey ?? null });
    for (const object of acquires) acquire.run([step.registry, object, line]);
    survey.logins.add(step.registry);
    if (step.content !== null) survey.writes++;
  }
  db.exec('COMMIT');

  if (faulty > MAX_FAULTS_SHOWN) faults.push(`${faulty - MAX_FAULTS_SHOWN} more rows have faults.`);
  faults.push(...[...repeatsIn(db), ...forwardReferencesIn(db)].map((fault) => `${file}, ${fault}`));
  if (survey.rows === 0) faults.push(`${file} has no rows.`);
  if (faults.length > 0) throw new UsageError([...faults, 'Nothing was sent.'].join('\n'));
  return survey;
}

/** Throws a `UsageError` for the objections, except to rows that this run has sent: it must still be able to finish. */
export function checkObjections(
  db: Database.Database,
  file: string,
  { objections }: PlanSummary,
  wasSent: (step: Step) => boolean,
): void {
  const faults: string[] = [];
  for (const step of objections.size > 0 ? stepsOf(db) : []) {
    const objection = objections.get(step.line);
    if (objection && !wasSent(step)) faults.push(`${file}, line ${step.line}: ${objection}`);
  }
  const more = faults.splice(MAX_FAULTS_SHOWN).length;
  if (more > 0) faults.push(`${more} more rows have faults.`);
  if (faults.length > 0) throw new UsageError([...faults, 'Nothing was sent.'].join('\n'));
}

/** In the order of the file. */
export function* stepsOf(db: Database.Database): Generator<Step> {
  const next = db.prepare(
    `SELECT line, registry, command, objects, content, request, requires FROM plan WHERE line > ? ORDER BY line LIMIT ${PAGE}`,
  );
  for (let after = 0, isLast = false; !isLast;) {
    const page = next.all([after]) as (Omit<Step, 'request' | 'requires'> & { request: string; requires: string })[];
    for (const step of page)
      yield { ...step, request: JSON.parse(step.request) as Request, requires: JSON.parse(step.requires) as Subject[] };
    [after, isLast] = [page.at(-1)?.line ?? 0, page.length < PAGE];
  }
}

function stepFor(
  line: number,
  { registry: named, ...given }: Raw,
  choose: ChooseLogin,
  survey: PlanSummary,
): (Step & Dependencies) | string {
  if (typeof given.command === 'string') given.command = commandNamed(given.command) ?? given.command;
  const { request, rejection } = parseRequest(genericCatalog, Buffer.from(JSON.stringify(given)));
  if (!request) return (rejection.error?.message ?? '').replace(/(^|; )data\./g, '$1');
  if (typeof (named ?? '') !== 'string') return 'registry must be text';
  const { command, data, parsed, idempotencyKey, dryRun } = request;
  const operation = parsed.plan(ANY_REGISTRY);
  const { kind, subjects } = operation;
  if (subjects.includes(MESSAGE_QUEUE) && kind === 'write') return 'acknowledges a message, which a batch does not do';
  if (parsed.faults.length > 0)
    survey.objections.set(line, describeFaults(parsed.faults).replace(/(^|; )data\./g, '$1'));
  try {
    const registry = choose(typeof named === 'string' ? named : undefined, data);
    const content = kind === 'write' && !dryRun ? digest([registry, parsed.normalised, idempotencyKey]) : null;
    return {
      line,
      registry,
      command,
      objects: subjects.join(' '),
      content,
      ...(kind === 'write' && !dryRun ? dependenciesOf(command, parsed, operation) : { acquires: [], requires: [] }),
      request: { ...given, command, idempotencyKey, dryRun },
    };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return error.message;
  }
}

function digest(value: unknown): string {
  const sorted = (_: string, item: unknown) =>
    isRecord(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item;
  return createHash('sha256').update(JSON.stringify(value, sorted)).digest('base64url');
}

/** Two renewals may be a slip or two years; doing one and calling both done would be wrong either way. */
function repeatsIn(db: Database.Database): string[] {
  const repeats = (column: string, complaint: string) => {
    const query = `
      SELECT line, (SELECT min(line) FROM plan WHERE ${column} = later.${column} AND +registry = later.registry) AS first
      FROM plan AS later WHERE content IS NOT NULL AND first < line ${column === 'content' ? 'AND key IS NULL' : ''}
      ORDER BY line LIMIT ${MAX_FAULTS_SHOWN}`;
    const found = db.prepare(query).all() as { line: number; first: number }[];
    return found.map(({ line, first }) => `line ${line}: ${complaint.replace('#', String(first))}`);
  };
  return [
    ...repeats('content', 'is the same write as line #. Remove it or, if both are meant, give each an idempotencyKey'),
    ...repeats('key', 'has the same idempotencyKey as line #'),
  ];
}

/** The service takes a key that it has not seen yet for a failed write. */
function forwardReferencesIn(db: Database.Database): string[] {
  const query = `
    SELECT plan.line, other.line AS later FROM plan, json_each(plan.request, '$.after') AS wanted
    CROSS JOIN plan AS other ON other.key = wanted.value AND +other.registry = plan.registry
    WHERE other.line >= plan.line AND other.content IS NOT NULL ORDER BY plan.line LIMIT ${MAX_FAULTS_SHOWN}`;
  const found = db.prepare(query).all() as { line: number; later: number }[];
  return found.map(({ line, later }) => `line ${line}: after names the key of line ${later}, which is not above it`);
}
