// The search page's script. It asks only for the names that are on the screen or near it.

/**
 * @typedef {{ name: string, unicode: string }} Name
 * @typedef {{ amount: string, currency: string, premium?: boolean, period?: { value: number, unit: string } }} Price
 * @typedef {{ state: string, at: number, price?: Price }} Known
 * @typedef {{ type: 'names', leading: Name[], labels: Name[] }
 *   | { type: 'status', domain: string, availability: string, authoritative: boolean }
 *   | { type: 'price', domain: string, price: Price }
 *   | { type: 'error', error: { message: string, retryAfterMs?: number } }
 *   | { type: 'done' }} Message
 */

const TYPING_MS = 80;
const FRESH_MS = 30_000;
const MOST_KNOWN = 5000;
const LONGEST_RETRY_MS = 10_000;

/** @template {Element} T @param {ParentNode} parent @param {string} selector @param {new () => T} kind */
function find(parent, selector, kind) {
  const found = parent.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`The page has no ${selector}`);
}

/** @type {(text: string) => unknown} */
const parse = JSON.parse;

const input = find(document, '#q', HTMLInputElement);
const notice = find(document, '#notice', HTMLElement);
const list = find(document, '#names', HTMLElement);
const blank = find(document, '#blank', HTMLTemplateElement);
const words = /** @type {Record<string, string>} */ (parse(list.dataset.words ?? '{}'));
const suffixTiles = [...list.querySelectorAll('li')];

/** @type {Map<string, Known>} */
const known = new Map();
/** @type {Map<string, HTMLElement>} */
const tiles = new Map();
/** @type {Map<string, HTMLElement>} */
let leadingTiles = new Map();
/** @type {WebSocket} */
let socket;
/** The query that was sent last, its word once that is known, and the names that have been answered since it changed. */
let current = begin(undefined);
let [searchId, timer, failures] = [0, 0, 0];

/** @param {string | undefined} q @returns {{ q?: string, label?: Name, answered: Set<string> }} */
function begin(q) {
  return { q, answered: new Set() };
}

function connect() {
  const address = new URL('search', location.href);
  address.protocol = address.protocol.replace('http', 'ws');
  socket = new WebSocket(address);
  socket.onopen = searchAfresh;
  socket.onmessage = ({ data }) => {
    failures = 0;
    receive(/** @type {Message & { id?: number }} */ (parse(String(data))));
  };
  socket.onclose = () => {
    notice.textContent = 'The connection is lost. Trying again…';
    setTimeout(connect, Math.min(LONGEST_RETRY_MS, 250 * 2 ** failures++) * (0.5 + Math.random() / 2));
  };
}

/** Those on the screen come first, then those within a screen of it. Asking twice would use up the client's rate. */
function wantedSuffixes() {
  const { label, answered } = current;
  const near = suffixTiles.flatMap((tile) => {
    const { top, bottom } = tile.getBoundingClientRect();
    const distance = Math.max(0, top - innerHeight, -bottom);
    const { suffix = '' } = tile.dataset;
    const isAnswered = label && answered.has(`${label.name}.${suffix}`);
    return tile.hidden || isAnswered || distance > innerHeight ? [] : { distance, suffix };
  });
  const most = Math.ceil(Number(list.dataset.maxNames) / 2);
  return near
    .sort((one, other) => one.distance - other.distance)
    .slice(0, most)
    .map(({ suffix }) => suffix);
}

function search() {
  clearTimeout(timer);
  if (socket.readyState !== WebSocket.OPEN) return;
  // The grid has room for one word.
  const q = input.value.split(/[,;]/, 1).join();
  if (q !== current.q) current = begin(q);
  socket.send(JSON.stringify({ type: 'search', id: ++searchId, q, suffixes: wantedSuffixes(), suggest: true }));
}

function searchAfresh() {
  current = begin(undefined);
  search();
}

/** @param {number} ms */
function searchIn(ms) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    remember();
    search();
  }, ms);
}

/** @param {Message & { id?: number }} message */
function receive(message) {
  if (message.type === 'status') {
    const { domain, availability, authoritative } = message;
    current.answered.add(domain);
    known.delete(domain);
    known.set(domain, {
      state: availability === 'unregistered' && !authoritative ? 'likely' : availability,
      at: Date.now(),
    });
    for (const oldest of known.keys()) if (known.size <= MOST_KNOWN || !known.delete(oldest)) break;
    draw(domain);
  } else if (message.type === 'price') {
    Object.assign(known.get(message.domain) ?? {}, { price: message.price });
    draw(message.domain);
  } else if (message.id !== searchId) {
    return;
  } else if (message.type === 'names') {
    current.label = message.labels[0];
    layOut(message.leading, current.label);
  } else if (message.type === 'done') {
    summarise();
    // The screen has more tiles than one search may have names.
    if (current.label && wantedSuffixes().length > 0) searchIn(0);
  } else {
    const { retryAfterMs } = message.error;
    if (!current.label) layOut([], undefined);
    notice.textContent = retryAfterMs === undefined ? message.error.message : 'Too many searches. One moment…';
    if (retryAfterMs !== undefined) searchIn(retryAfterMs);
  }
}

/** @param {Name[]} leading @param {Name | undefined} label */
function layOut(leading, label) {
  const before = wantedSuffixes().join();
  const old = leadingTiles;
  leadingTiles = new Map(leading.map(({ name }) => [name, old.get(name) ?? newTile()]));
  // Moving a tile would take the focus from it.
  if ([...old.keys()].join() !== [...leadingTiles.keys()].join()) {
    for (const tile of old.values()) tile.remove();
    list.prepend(...leadingTiles.values());
  }
  tiles.clear();
  for (const { name, unicode } of leading) {
    const tile = leadingTiles.get(name) ?? newTile();
    const dot = unicode.includes('.') ? unicode.indexOf('.') : unicode.length;
    write(tile, { label: unicode.slice(0, dot), suffix: unicode.slice(dot) });
    tiles.set(name, tile);
  }
  for (const tile of suffixTiles) {
    const name = label && `${label.name}.${tile.dataset.suffix ?? ''}`;
    tile.hidden = name !== undefined && tiles.has(name);
    write(tile, { label: label?.unicode ?? '' });
    if (name === undefined) show(tile, undefined);
    else if (!tile.hidden) tiles.set(name, tile);
  }
  for (const name of tiles.keys()) draw(name);
  notice.textContent = '';
  // Other tiles have come into view.
  if (label && wantedSuffixes().join() !== before) searchIn(0);
}

function newTile() {
  return find(document.importNode(blank.content, true), 'li', HTMLElement);
}

/** @param {string} name */
function draw(name) {
  const [tile, answer] = [tiles.get(name), known.get(name)];
  const isGood = answer && (current.answered.has(name) || Date.now() - answer.at < FRESH_MS);
  if (tile) show(tile, isGood ? answer : { state: 'checking', at: 0 });
}

/** @param {HTMLElement} tile @param {Known | undefined} answer */
function show(tile, answer) {
  const { state = '', price } = answer ?? {};
  const { value = 1, unit = 'y' } = price?.period ?? {};
  const period = value === 1 && unit === 'y' ? '' : ` / ${value}${unit}`;
  tile.dataset.state = state;
  tile.toggleAttribute('data-premium', price?.premium === true);
  const status = state === 'checking' ? 'Checking…' : (words[state] ?? '');
  write(tile, { status, price: price ? `${price.amount} ${price.currency}${period}` : '' });
}

/** @param {HTMLElement} tile @param {Record<string, string>} parts */
function write(tile, parts) {
  for (const [part, text] of Object.entries(parts)) find(tile, `.${part}`, HTMLElement).textContent = text;
}

function summarise() {
  const states = [...tiles.values()].map(({ dataset }) => dataset.state).filter((state) => state !== 'checking');
  const free = states.filter((state) => state === 'unregistered' || state === 'likely');
  const lost = states.filter((state) => state === 'unknown').length;
  const counts = [
    states.length > lost && `${free.length} of ${states.length - lost} available.`,
    lost > 0 && `No answer for ${lost}: search again to retry.`,
  ];
  notice.textContent = counts.filter(Boolean).join(' ');
}

function remember() {
  const address = new URL(location.href);
  address.search = input.value === '' ? '' : new URLSearchParams({ q: input.value }).toString();
  if (address.href === location.href) return;
  // What was submitted stays in the history, and typing goes on in a new entry.
  history[history.state === 'kept' ? 'pushState' : 'replaceState'](null, '', address);
}

/** @param {KeyboardEvent} event */
function move(event) {
  const all = [...list.querySelectorAll('li')].filter(({ hidden }) => !hidden);
  const here = all.findIndex((tile) => tile === event.target);
  const columns = getComputedStyle(list).gridTemplateColumns.split(' ').length;
  /** @type {Record<string, number>} */
  const steps = here < 0 ? { ArrowDown: 1 } : { ArrowDown: columns, ArrowUp: -columns, ArrowRight: 1, ArrowLeft: -1 };
  const step = steps[event.key];
  if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
  if (step !== undefined) {
    event.preventDefault();
    (all[Math.min(here + step, all.length - 1)] ?? input).focus();
  } else if (here >= 0 && /^(\S|Escape|Backspace)$/.test(event.key)) {
    if (event.key === 'Escape') event.preventDefault();
    input.focus();
  }
}

input.addEventListener('input', () => {
  scrollTo(0, 0);
  searchIn(TYPING_MS);
});
input.form?.addEventListener('submit', (event) => {
  event.preventDefault();
  if (socket.readyState !== WebSocket.OPEN) {
    // A proxy may let no WebSocket through.
    location.search = new URLSearchParams({ q: input.value, plain: '1' }).toString();
    return;
  }
  remember();
  history.replaceState('kept', '');
  searchAfresh();
});
addEventListener('popstate', () => {
  input.value = new URLSearchParams(location.search).get('q') ?? '';
  search();
});
for (const type of ['scroll', 'resize']) addEventListener(type, () => searchIn(TYPING_MS), { passive: true });
addEventListener('keydown', move);
input.setSelectionRange(input.value.length, input.value.length);
connect();
