import type { z } from 'zod';
import { fields, listOf, multiLine, oneOf } from '../../input/fields';
import { elementBuilder } from '../../xml/write';
import { defineCommand } from '../command';
import { lookUp, type LookUpResult, requireLookUp } from '../common/look-up';
import { DOMAIN, type ObjectInfo, subject } from '../common/objects';
import { lookUpBaseline, netEffect } from '../common/recent-writes';
import { guardPrice, maxPrice, twoPricesError } from '../extensions/fee/guard-price';
import { graceStatuses } from '../extensions/rgp';
import { objectFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { dnsName } from '../inputs/names';
import { timestamp } from '../inputs/timestamp';
import { domain, URIS } from '../namespaces';
import {
  applied,
  defineWrite,
  type Effect,
  type RecentWrites,
  safeToResend,
  type SendRead,
  timingOf,
  UNAPPLIED,
  unappliedUnlessRefused,
  undecidable,
  type Verdict,
  type VerifyContext,
} from '../operation';
import type { Result } from '../reply';
import { dataOf } from '../response/response';
import { CODES } from '../result-codes';
import { DOMAIN_LOOK_UP, domainInfo } from './info';

// RFC 3915.
const tag = elementBuilder(URIS.rgp, 'rgp');

const text = multiLine(65_536);

/**
 * The restore report. `statements` has no default, because they are declarations that the registrar itself must make.
 */
const report = fields(
  {
    preData: text,
    postData: text,
    delTime: timestamp,
    resTime: timestamp,
    resReason: text,
    statements: listOf(text, { min: 1, max: 2 }),
    other: text.optional(),
  },
  { aliases: { statements: ['statement'], resReason: ['reason'] } },
);

const input = dataFields(
  { name: dnsName, op: oneOf(['request', 'report']).optional(), report: report.optional(), maxPrice },
  { aliases: DOMAIN.aliases },
)
  .refine((data) => !data.op || (data.op === 'report') === (data.report !== undefined), {
    path: ['report'],
    error: 'is required with op "report", and only then',
  })
  .transform(({ op, ...data }) => data);

/**
 * A domain's stage in deletion and restore. `deleted` means that it awaits deletion and the registry does not say
 * whether a restore was requested. `unseen` means that the registry showed no statuses.
 */
type Stage = 'live' | 'redemptionPeriod' | 'pendingRestore' | 'pendingDelete' | 'deleted' | 'absent' | 'unseen';

interface RestoreSnapshot {
  stage: Stage;
  roid?: string;
  clID?: string;
  upDate?: string;
  /** We had just written to the domain, so `upDate` may be stale. */
  afterOwnWrite?: boolean;
  /** We had just deleted the domain, and the look-up did not show that yet. */
  isDeleteUnseen?: boolean;
}

const STAGE_ASSUMED = {
  field: 'data.rgpStatus',
  message: 'is what RFC 3915 prescribes after a request, because the registry showed none: check it with infoDomain',
};

export const restoreDomain = defineCommand({
  summary: 'Bring a deleted domain back, or send the restore report.',
  parsers: [],
  input,
  needs: [URIS.rgp],
  rejectionReason: twoPricesError,
  plan(data, context) {
    const { name } = data;
    const restore = tag('restore', data.report && reportXml(data.report), { op: data.report ? 'report' : 'request' });
    const body = domain('update', [domain('name', name), domain('chg')]);
    const frame = objectFrame(body, [tag('update', restore), ...context.extensions.nodes]);

    const write = defineWrite<RestoreSnapshot>({
      subjects: [subject(DOMAIN, name)],
      references: [],
      preview: () => ({ frame }),
      // The stage is recorded first, because a restored domain looks like one that was never deleted.
      prepare: async (ask, recent) => ({ choices: await snapshotBefore(name, ask, recent) }),
      frame: () => frame,
      complete(_, response) {
        // A report completes the restore. After a request, a missing status may only mean that the registry sends none.
        const isStageKnown = response.extension?.rgp !== undefined || data.report !== undefined;
        return {
          ...response,
          data: { ...response.data, name, ...(isStageKnown && { rgpStatus: graceStatuses(response) }) },
        };
      },
      followUp: (before, result, ask) =>
        result.data?.rgpStatus ? Promise.resolve(result) : withStage(name, before, result, ask),
      effect: (_, result) => effectOf(result),
      async verify(before, verification) {
        const lookUpResult = await requireLookUp(DOMAIN_LOOK_UP, name, verification.ask);
        const success = applied({ name, rgpStatus: rgpStatusOf(lookUpResult) });
        return verifyRestore(data.report !== undefined, before, snapshotOf(lookUpResult), verification) ?? success;
      },
    });
    return guardPrice(write, 'restore', data, context);
  },
});

function reportXml(given: z.output<typeof report>) {
  return tag('report', [
    (['preData', 'postData', 'delTime', 'resTime', 'resReason'] as const).map((part) => tag(part, given[part])),
    given.statements.map((statement) => tag('statement', statement)),
    tag.optional('other', given.other),
  ]);
}

async function snapshotBefore(name: string, ask: SendRead, recent: RecentWrites): Promise<RestoreSnapshot> {
  const lookUpResult = await lookUpBaseline(DOMAIN_LOOK_UP, name, ask, recent);
  const shown = snapshotOf(lookUpResult);
  const { count, status = {} } = netEffect(DOMAIN_LOOK_UP, name, recent);
  if (count === 0 || !lookUpResult.info) return shown;
  const isDeleteUnseen =
    status.pendingDelete && !dataOf(lookUpResult.response, domainInfo)?.status.includes('pendingDelete');
  return { ...shown, stage: stageAfter(status) ?? shown.stage, afterOwnWrite: true, isDeleteUnseen };
}

/** The stage in which our recent deletes and restores have left the domain. */
function stageAfter({ pendingDelete, pendingRestore }: Record<string, boolean>): Stage | undefined {
  if (pendingDelete === undefined) return undefined;
  if (!pendingDelete) return 'live';
  return pendingRestore ? 'pendingRestore' : 'redemptionPeriod';
}

function effectOf({ outcome, data, warnings }: Result): Effect | undefined {
  if (warnings?.includes(STAGE_ASSUMED) || !Array.isArray(data?.rgpStatus)) return undefined;
  const pendingRestore = data.rgpStatus.includes('pendingRestore');
  if (outcome === 'pending' && !pendingRestore) return undefined;
  // The expiry becomes unknown, because a restore may add a year.
  return { status: { pendingRestore, pendingDelete: pendingRestore }, expiry: null };
}

/** Looks up whether a restore awaits its report, where the response did not say. */
async function withStage(name: string, before: RestoreSnapshot, result: Result, ask: SendRead): Promise<Result> {
  const lookUpResult = await lookUp(DOMAIN_LOOK_UP, name, ask).catch(() => undefined);
  // Any other stage comes from a stale read. So may `live`, if reads did not show our delete before the restore.
  const reliableStages = before.isDeleteUnseen ? ['pendingRestore'] : ['pendingRestore', 'live'];
  if (lookUpResult && reliableStages.includes(snapshotOf(lookUpResult).stage))
    return { ...result, data: { ...result.data, rgpStatus: rgpStatusOf(lookUpResult) } };
  // Assume that a report is due: an unnecessary report is only refused, but a missing one loses the domain.
  return { ...result, data: { ...result.data, rgpStatus: ['pendingRestore'] }, warnings: [STAGE_ASSUMED] };
}

function rgpStatusOf(lookUpResult: LookUpResult<ObjectInfo>): string[] {
  const grace = graceStatuses(lookUpResult.response);
  return snapshotOf(lookUpResult).stage === 'pendingRestore' ? [...new Set([...grace, 'pendingRestore'])] : grace;
}

function snapshotOf({ state, info, response }: LookUpResult<ObjectInfo>): RestoreSnapshot {
  if (!info?.status.length) return { stage: state === 'absent' ? 'absent' : 'unseen' };
  const grace = graceStatuses(response);
  const stages = ['pendingRestore', 'redemptionPeriod', 'pendingDelete'] as const;
  // Some registries list `pendingRestore` and `redemptionPeriod` among the domain's own statuses.
  const shownStage = stages.find(
    (one) => grace.includes(one) || (one !== 'pendingDelete' && info.status.includes(one)),
  );
  // A restore is sent as an update, so a restore under review may show only as `pendingUpdate`.
  const isUnderReview = shownStage === 'redemptionPeriod' && info.status.includes('pendingUpdate');
  const stage = isUnderReview
    ? 'deleted'
    : (shownStage ?? (info.status.includes('pendingDelete') ? 'deleted' : 'live'));
  return { stage, roid: info.roid, clID: info.clID, upDate: info.upDate };
}

/** Compares the stages before and after a restore. Returns `undefined` if it was applied, and the verdict otherwise. */
function verifyRestore(
  isReport: boolean,
  before: RestoreSnapshot,
  after: RestoreSnapshot,
  verification: VerifyContext,
): Verdict | undefined {
  const { isOurs } = verification;
  if (before.stage === 'absent' && after.stage === 'absent') return UNAPPLIED;
  if (!isOurs(before.clID) || !isOurs(after.clID) || (before.roid ?? after.roid) !== after.roid) {
    return undecidable('the registry did not show the same domain as ours both before and after the write');
  }
  const transition = `${before.stage} > ${after.stage}`;
  const successes = isReport
    ? ['pendingRestore > live', 'redemptionPeriod > live', 'deleted > live']
    : ['redemptionPeriod > pendingRestore', 'deleted > pendingRestore', 'redemptionPeriod > live', 'deleted > live'];
  if (successes.includes(transition)) return undefined;
  if (before.stage !== after.stage) return undecidable(`the domain went from ${before.stage} to ${after.stage}`);

  if (isReport) return safeToResend('the registry does not show whether it has the report');
  // A restore request without a report expires and leaves the domain as before, except for its `upDate`.
  const isSameDate = before.afterOwnWrite
    ? timingOf(after.upDate, verification) !== 'during'
    : before.upDate === after.upDate;
  if (!isSameDate || after.stage === 'deleted' || after.stage === 'pendingRestore')
    return undecidable('the registry does not show whether it accepted this request');
  return after.stage === 'redemptionPeriod'
    ? unappliedUnlessRefused(CODES.statusProhibits, CODES.policyError)
    : UNAPPLIED;
}
