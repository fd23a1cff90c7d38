import { accountPairs, byName, PAIR_ADVICE } from '../../config/accounts';
import type { Config } from '../../config/load';
import type { LoginConfig } from '../../config/login';
import { findSupervisors } from '../../service/cluster/membership';
import { Connection } from '../../session/connection';
import type { Log } from '../../util/log';
import { checkBroker } from './broker';
import { type Finding, skipped, type Step, warning } from './finding';
import { checkClock, checkExtensions, checkGreeting } from './greeting';
import { inspectSqlite } from './journal';
import { checkLogin, type LoginCheckOptions } from './login';
import { checkDns, checkTcp } from './network';
import { inspectPostgres } from './shared-journal';
import { checkClientCertificate, checkTls } from './tls';
import { withCatalog } from '../../config/platform';

const REGISTRY_STEPS: Step[] = ['client-certificate', 'dns', 'tcp', 'tls', 'greeting', 'clock', 'login', 'extensions'];

export interface DiagnosisOptions {
  config: Config;
  /** Every login of the configuration, with those that `-r` leaves out. */
  registries?: unknown;
  triesLogin: boolean;
  retryLogin: boolean;
  log: Log;
  /** Called once for each step, as it ends. */
  tell: (step: Step, finding: Finding) => void;
}

/** Walks one login's way to its registry, on a single connection, and then looks at its journal and its queue. */
export async function diagnoseLogin(login: LoginConfig, examination: DiagnosisOptions) {
  const { config, registries = byName(config.logins), triesLogin, retryLogin, log, tell } = examination;
  const { directory, url } = config.journal;
  const journal = await (url === undefined
    ? inspectSqlite(directory, login.name)
    : inspectPostgres({ ...config.journal, url }, login.name));
  const circumstances = { notes: journal.notes, retryLogin, heldSessions: await sessionsHeld(config, login.name) };
  const unreadable = 'the journal, which holds any wait after a refused password, cannot be read';
  const excuse = !triesLogin ? '--no-login was given' : journal.finding.result === 'failed' ? unreadable : undefined;

  const due = new Set(REGISTRY_STEPS);
  await walk(login, { circumstances, excuse, log }, (step, { result, detail, cause }) => {
    due.delete(step);
    tell(step, { result, detail, cause });
  });
  for (const step of due) tell(step, skipped('not reached'));
  await journal.close();
  tell('journal', journal.finding);
  tell('broker', await checkBroker(config.rabbitmq, login.name));
  const pairs = accountPairs(registries, [login.name]);
  if (pairs.length > 0) tell('account', warning(pairs.map(({ detail }) => detail).join('. '), PAIR_ADVICE));
}

async function walk(
  login: LoginConfig,
  { circumstances, excuse, log }: { circumstances: LoginCheckOptions; excuse?: string; log: Log },
  tell: DiagnosisOptions['tell'],
): Promise<void> {
  const told = <Found extends Finding>(step: Step, finding: Found) => (tell(step, finding), finding);
  tell('client-certificate', checkClientCertificate(login));
  if (told('dns', await checkDns(login)).result === 'failed') return;
  const { socket: plain } = told('tcp', await checkTcp(login));
  if (!plain) return;
  const unprotected = { ...warning('"tls" is false', 'the password travels in the clear'), socket: plain };
  const { socket } = told('tls', login.tls ? await checkTls(plain, login, login.tls) : unprotected);
  if (!socket) return;

  const connection = new Connection(socket, withCatalog(login), log);
  try {
    const { menu } = told('greeting', await checkGreeting(connection, login, circumstances.heldSessions));
    if (!menu) return;
    tell('clock', checkClock(menu));
    const extensions = checkExtensions(menu, login);
    const obstacle = extensions.result === 'failed' ? 'there is no object to announce' : excuse;
    tell('login', obstacle ? skipped(obstacle) : await checkLogin(connection, menu, login, circumstances));
    tell('extensions', extensions);
  } finally {
    connection.close('the examination is over');
  }
}

async function sessionsHeld({ journal }: Config, login: string): Promise<number> {
  const supervisors = await findSupervisors(journal).catch(() => []);
  const views = supervisors.flatMap(({ isSilent, logins }) => (isSilent ? [] : logins));
  return views.reduce((sum, { registry, sessions }) => sum + (registry === login ? sessions : 0), 0);
}
