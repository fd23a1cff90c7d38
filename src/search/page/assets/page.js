// The search page's script. It asks only for the names that are on the screen or near it.

/**
 * @typedef {{ name: string, unicode: string }} Name
 * @typedef {{ amount: string, currency: string, premium?: boolean, period?: { value: number, unit: string } }} Price
 * @typedef {{ state: string, at: number, price?: Price }} CachedResult
 * @typedef {{ type: 'names', leading: Name[], labels: Name[] }
 *   | { type: 'status', domain: string, availability: string, authoritative: boolean }
 *   | { type: 'price', domain: string, price: Price }
 *   | { type: 'error', error: { message: string, retryAfterMs?: number } }
 *   | { type: 'done' }} Message
 */

const DEBOUNCE_MS = 80;
const RESULT_TTL_MS = 30_000;
const MAX_CACHED_RESULTS = 5000;
const MAX_RETRY_MS = 10_000;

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
const tileTemplate = find(document, '#blank', HTMLTemplateElement);
const words = /** @type {Record<string, string>} */ (parse(list.dataset.words ?? '{}'));
const suffixTiles = [...list.querySelectorAll('li')];

/** @type {Map<string, CachedResult>} */
const results = new Map();
/** @type {Map<string, HTMLElement>} */
const tiles = new Map();
/** @type {Map<string, HTMLElement>} */
let leadingTiles = new Map();
/** @type {WebSocket} */
let socket;
/** The last query sent, its label once the server has parsed it, and the names answered since the query changed. */
let current = newQuery(undefined);
let [searchId, timer, failures] = [0, 0, 0];

/** @param {string | undefined} q @returns {{ q?: string, label?: Name, answered: Set<string> }} */
function newQuery(q) {
  return { q, answered: new Set() };
}

function connect() {
  const address = new URL('search', location.href);
  address.protocol = address.protocol.replace('http', 'ws');
  socket = new WebSocket(address);
  socket.onopen = restartSearch;
  socket.onmessage = ({ data }) => {
    failures = 0;
    receive(/** @type {Message & { id?: number }} */ (parse(String(data))));
  };
  socket.onclose = () => {
    notice.textContent = 'The connection is lost. Trying again…';
    setTimeout(connect, Math.min(MAX_RETRY_MS, 250 * 2 ** failures++) * (0.5 + Math.random() / 2));
  };
}

/**
 * Returns the suffixes to search: those on the screen first, then those within one screen of it. Answered names are
 * left out, because asking again would count against the client's rate limit.
 */
function wantedSuffixes() {
  const { label, answered } = current;
  const near = suffixTiles.flatMap((tile) => {
    const { top, bottom } = tile.getBoundingClientRect();
    const distance = Math.max(0, top - innerHeight, -bottom);
    const { suffix = '' } = tile.dataset;
    const isAnswered = label && answered.has(`${label.name}.${suffix}`);
    return tile.hidden || isAnswered || distance > innerHeight ? [] : { distance, suffix };
  });
  const maxSuffixes = Math.ceil(Number(list.dataset.maxNames) / 2);
  return near
    .sort((a, b) => a.distance - b.distance)
    .slice(0, maxSuffixes)
    .map(({ suffix }) => suffix);
}

function search() {
  clearTimeout(timer);
  if (socket.readyState !== WebSocket.OPEN) return;
  // The grid shows one label, so only the first term is searched.
  const q = input.value.split(/[,;]/, 1).join();
  if (q !== current.q) current = newQuery(q);
  socket.send(JSON.stringify({ type: 'search', id: ++searchId, q, suffixes: wantedSuffixes(), suggest: true }));
}

function restartSearch() {
  current = newQuery(undefined);
  search();
}

/** @param {number} ms */
function searchIn(ms) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    updateHistory();
    search();
  }, ms);
}

/** @param {Message & { id?: number }} message */
function receive(message) {
  if (message.type === 'status') {
    const { domain, availability, authoritative } = message;
    current.answered.add(domain);
    results.delete(domain);
    results.set(domain, {
      state: availability === 'unregistered' && !authoritative ? 'likely' : availability,
      at: Date.now(),
    });
    for (const oldest of results.keys()) if (results.size <= MAX_CACHED_RESULTS || !results.delete(oldest)) break;
    drawTile(domain);
  } else if (message.type === 'price') {
    Object.assign(results.get(message.domain) ?? {}, { price: message.price });
    drawTile(message.domain);
  } else if (message.id !== searchId) {
    return;
  } else if (message.type === 'names') {
    current.label = message.labels[0];
    layOut(message.leading, current.label);
  } else if (message.type === 'done') {
    summarise();
    // The screen can show more tiles than one search may have names, so search for the rest.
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
  // Reorder the tiles only if they changed, because moving a tile removes its keyboard focus.
  if ([...old.keys()].join() !== [...leadingTiles.keys()].join()) {
    for (const tile of old.values()) tile.remove();
    list.prepend(...leadingTiles.values());
  }
  tiles.clear();
  for (const { name, unicode } of leading) {
    const tile = leadingTiles.get(name) ?? newTile();
    const dot = unicode.includes('.') ? unicode.indexOf('.') : unicode.length;
    setTexts(tile, { label: unicode.slice(0, dot), suffix: unicode.slice(dot) });
    tiles.set(name, tile);
  }
  for (const tile of suffixTiles) {
    const name = label && `${label.name}.${tile.dataset.suffix ?? ''}`;
    tile.hidden = name !== undefined && tiles.has(name);
    setTexts(tile, { label: label?.unicode ?? '' });
    if (name === undefined) showResult(tile, undefined);
    else if (!tile.hidden) tiles.set(name, tile);
  }
  for (const name of tiles.keys()) drawTile(name);
  notice.textContent = '';
  // The new layout may have brought other tiles into view.
  if (label && wantedSuffixes().join() !== before) searchIn(0);
}

function newTile() {
  return find(document.importNode(tileTemplate.content, true), 'li', HTMLElement);
}

/** @param {string} name */
function drawTile(name) {
  const [tile, answer] = [tiles.get(name), results.get(name)];
  const isFresh = answer && (current.answered.has(name) || Date.now() - answer.at < RESULT_TTL_MS);
  if (tile) showResult(tile, isFresh ? answer : { state: 'checking', at: 0 });
}

/** @param {HTMLElement} tile @param {CachedResult | undefined} answer */
function showResult(tile, answer) {
  const { state = '', price } = answer ?? {};
  const { value = 1, unit = 'y' } = price?.period ?? {};
  const period = value === 1 && unit === 'y' ? '' : ` / ${value}${unit}`;
  tile.dataset.state = state;
  tile.toggleAttribute('data-premium', price?.premium === true);
  const status = state === 'checking' ? 'Checking…' : (words[state] ?? '');
  setTexts(tile, { status, price: price ? `${price.amount} ${price.currency}${period}` : '' });
}

/** @param {HTMLElement} tile @param {Record<string, string>} parts */
function setTexts(tile, parts) {
  for (const [part, text] of Object.entries(parts)) find(tile, `.${part}`, HTMLElement).textContent = text;
}

function summarise() {
  const states = [...tiles.values()].map(({ dataset }) => dataset.state).filter((state) => state !== 'checking');
  const free = states.filter((state) => state === 'unregistered' || state === 'likely');
  const unanswered = states.filter((state) => state === 'unknown').length;
  const counts = [
    states.length > unanswered && `${free.length} of ${states.length - unanswered} available.`,
    unanswered > 0 && `No answer for ${unanswered}: search again to retry.`,
  ];
  notice.textContent = counts.filter(Boolean).join(' ');
}

function updateHistory() {
  const address = new URL(location.href);
  address.search = input.value === '' ? '' : new URLSearchParams({ q: input.value }).toString();
  if (address.href === location.href) return;
  // A submitted search keeps its history entry, and further typing goes into a new entry.
  history[history.state === 'kept' ? 'pushState' : 'replaceState'](null, '', address);
}

/** @param {KeyboardEvent} event */
function moveFocus(event) {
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
  searchIn(DEBOUNCE_MS);
});
input.form?.addEventListener('submit', (event) => {
  event.preventDefault();
  if (socket.readyState !== WebSocket.OPEN) {
    // A proxy may block WebSockets, so fall back to the page that needs no script.
    location.search = new URLSearchParams({ q: input.value, plain: '1' }).toString();
    return;
  }
  updateHistory();
  history.replaceState('kept', '');
  restartSearch();
});
addEventListener('popstate', () => {
  input.value = new URLSearchParams(location.search).get('q') ?? '';
  search();
});
for (const type of ['scroll', 'resize']) addEventListener(type, () => searchIn(DEBOUNCE_MS), { passive: true });
addEventListener('keydown', moveFocus);
input.setSelectionRange(input.value.length, input.value.length);
connect();
