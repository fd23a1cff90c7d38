import fc from 'fast-check';
import { nextMove } from '../../../src/service/cluster/rebalancing';

const NOW = Date.UTC(2027, 0, 1);
const ago = (seconds) => new Date(NOW - seconds * 1000).toISOString();
const view = (registry, state, rest = {}) => ({ registry, state, since: ago(60), ...rest });
const host = (id, ...logins) => ({ id, time: ago(0), logins });
const moveOf = (own, ...peers) => nextMove(own, peers, 30_000);

test('from any start and in any order of moves, logins end up evenly spread and then stop moving', () => {
  const start = fc.integer({ min: 1, max: 5 }).chain((size) => {
    const index = fc.nat(size - 1);
    return fc.tuple(fc.constant(size), fc.array(index, { maxLength: 30 }), fc.infiniteStream(fc.nat()));
  });
  fc.assert(
    fc.property(start, ([size, owners, choices]) => {
      const hosts = () =>
        Array.from({ length: size }, (_, id) =>
          host(String(id), ...owners.map((owner, n) => view(String(n), owner === id ? 'up' : 'standby'))),
        );
      for (let moved = 0; ; moved++) {
        const all = hosts();
        const moves = all.flatMap((own) => moveOf(own, ...all.filter((peer) => peer !== own)) ?? []);
        if (moves.length === 0) break;
        expect(moved).toBeLessThan(owners.length);
        const { login, successor } = moves[choices.next().value % moves.length];
        owners[Number(login)] = Number(successor);
      }
      const loads = hosts().map(({ logins }) => logins.filter(({ state }) => state === 'up').length);
      expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(1);
    }),
  );
});

test.each([
  [
    'stands by for the login',
    view('a', 'up'),
    view('a', 'standby'),
    { login: 'a', successor: 'peer', cause: 'balance' },
  ],
  ['does not run the login', view('a', 'up'), view('c', 'standby'), undefined],
  ['has only just begun to stand by', view('a', 'up'), view('a', 'standby', { since: ago(1) }), undefined],
  ['cannot reach PostgreSQL', view('a', 'up'), view('a', 'no-journal'), undefined],
  ['once failed to serve the login', view('a', 'up'), view('a', 'standby', { failedAt: ago(9000) }), undefined],
  ['would have to wait for a lost answer', view('a', 'up', { isSettling: true }), view('a', 'standby'), undefined],
])('a busier host, and a peer that %s', (_, own, peers, move) => {
  expect(moveOf(host('own', own, view('b', 'up')), host('peer', peers))).toEqual(move);
});

test.each([
  ['down', 31, undefined, 'failure'],
  ['no-broker', 31, undefined, 'failure'],
  ['down', 29, undefined, undefined],
  ['down', 31, ago(60), undefined],
  ['down', 31, ago(301), 'failure'],
])(
  'a login that is %s for %i s, with a standby that failed at %s, moves for: %s',
  (state, seconds, failedAt, cause) => {
    const peer = host('peer', view('a', 'standby', { failedAt }), view('b', 'up'), view('c', 'up'));
    expect(moveOf(host('own', view('a', state, { since: ago(seconds) })), peer)?.cause).toBe(cause);
  },
);
