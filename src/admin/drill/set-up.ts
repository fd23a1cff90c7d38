import { randomBytes } from 'node:crypto';
import type { DomainInfo } from '../../epp/domain/info';
import { authCodeLength, randomAuthCode, showsAuthInfo } from '../../epp/inputs/auth-info';
import { URIS } from '../../epp/namespaces';
import type { Raw } from '../../input/fields';
import { toList } from '../../util/values';
import { DrillAborted } from './party';
import type { DrillState } from './drill-state';

const HOLDER = {
  ...{ name: 'Transfer Drill', street: '1 Example Street', city: 'Washington', sp: 'DC', pc: '20001', cc: 'US' },
  ...{ email: 'drill@example.com', voice: '+1.2025550100' },
};

/** The drill was aimed at the wrong thing, and has changed nothing. */
export class WrongTarget extends DrillAborted {}

export async function requireOneRegistry(stage: DrillState): Promise<void> {
  const { losing, gaining, report } = stage;
  const greeting = (await losing.must('hello')).data;
  const secureAuthInfo = toList(greeting?.extensions).includes(URIS['secure-authinfo-transfer']);
  stage.authCodeLength = authCodeLength({ secureAuthInfo });
  const [one, other] = [greeting?.svID, (await gaining.must('hello')).data?.svID];
  report.server = typeof one === 'string' ? one : undefined;
  // Servers of one registry are often numbered.
  const family = (svID: unknown) => String(svID).replace(/\d+/g, '');
  if (family(one) === family(other)) return;
  throw new WrongTarget(
    `${losing.login} is at "${String(one)}" and ${gaining.login} at "${String(other)}": a transfer takes one registry`,
  );
}

/** `extra` is what this registry wants in a create besides. */
export async function createDomain(stage: DrillState, extra: Raw, signal: AbortSignal): Promise<void> {
  const { name, losing, made } = stage;
  const contacts = 'registrant' in extra || 'contacts' in extra ? {} : await createContact(stage);
  if (signal.aborted) return;
  stage.authInfo = randomAuthCode(stage.authCodeLength);
  const reply = await losing.ask('createDomain', { ...contacts, ...extra, name, authInfo: stage.authInfo });
  made.domain = reply.success || reply.outcome === 'unknown';
  if (reply.outcome === 'refused') {
    throw new DrillAborted(
      `${losing.halt('createDomain', reply).message}. Add what this registry wants with --data, or bring a --domain`,
    );
  }
  if (!reply.success) throw losing.halt('createDomain', reply);

  const isLive = (data: Raw | null) => data !== null && !toList(data.status).includes('pendingCreate');
  if (reply.outcome === 'pending' && !(await stage.lookUntil(losing, isLive, signal))) {
    throw new DrillAborted(
      'the registry is still reviewing the new domain. Give it a longer --wait, or bring a --domain',
    );
  }
  stage.original = await losing.info(name);
  if (!losing.is(stage.original?.clID)) throw new DrillAborted(wrongSponsor(stage, stage.original));
  stage.learnAuthInfo(stage.original);
}

/** No contact where the registry keeps none, which a dry run tells. */
async function createContact({ name, losing, made, authCodeLength: length }: DrillState): Promise<Raw> {
  const wanted = `eppq${randomBytes(5).toString('hex')}`;
  const rolesOf = (id: string) => ({ registrant: id, contacts: { admin: id, tech: id, billing: id } });
  const trial = await losing.account.send({
    command: 'createDomain',
    data: { name, ...rolesOf(wanted) },
    dryRun: true,
  });
  if (trial.error?.type === 'unsupported') return {};

  const reply = await losing.ask('createContact', { id: wanted, ...HOLDER, authInfo: randomAuthCode(length) });
  const id = typeof reply.data?.id === 'string' ? reply.data.id : wanted;
  if (reply.success || reply.outcome === 'unknown') made.contact = id;
  if (reply.success) return rolesOf(id);
  if (reply.error?.type === 'unsupported') return {};
  const { message } = losing.halt('createContact', reply);
  throw new DrillAborted(
    reply.outcome === 'refused' ? `${message}. Name a contact of your own with --data '{"registrant": "ID"}'` : message,
  );
}

export async function borrowDomain(stage: DrillState, authInfo: string | undefined): Promise<void> {
  const { name, losing } = stage;
  const info = await losing.info(name);
  if (!info || !losing.is(info.clID)) throw new WrongTarget(wrongSponsor(stage, info));
  const obstacle = info.status.find((status) => /^pending|TransferProhibited$/.test(status));
  if (obstacle)
    throw new WrongTarget(
      `${name} has the status ${obstacle}, which the drill leaves alone: lift it, or bring another domain`,
    );
  const agrees = showsAuthInfo(info.authInfo, authInfo ?? '');
  if (authInfo === undefined && agrees === undefined)
    throw new WrongTarget(`the registry does not show the auth code of ${name}: give --auth-info`);
  if (authInfo !== undefined && agrees === false)
    throw new WrongTarget(`the registry shows another auth code for ${name}: leave out --auth-info`);
  stage.authInfo = authInfo ?? info.authInfo ?? '';
  stage.original = { ...info, authInfo: stage.authInfo };
}

function wrongSponsor({ name, losing }: DrillState, info: DomainInfo | undefined): string {
  if (!info) return `the registry does not show ${name} to ${losing.login}`;
  const { login, registrarId } = losing.account;
  return `the sponsor of ${name} is ${info.clID ?? 'not shown'}, and ${login} is ${registrarId}. If those are one, set its registrarId`;
}
