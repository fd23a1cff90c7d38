import { chromium } from 'playwright-core';
import { findChromium } from '../../scripts/harness/chromium';
import { sandboxLogin } from '../../scripts/harness/deployment';
import { useDefer } from '../support/defer';
import { openSandbox, until } from '../support/engine';
import { checksAt, openGateway } from './support';

const executablePath = findChromium();
/** The last leaves it no host to call but loopback. */
const QUIET = [
  ...['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking'],
  ...['--disable-component-update', '--disable-sync', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
];
const TLDS = ['test', ...Array.from({ length: 59 }, (_, n) => `s${n}.test`)];
const PHONE = { viewport: { width: 360, height: 640 } };

(executablePath ? describe : describe.skip)('the page, on a gateway with no broker', () => {
  const defer = useDefer();
  const deferToEnd = useDefer(afterAll);
  let browser, sandbox, it;

  beforeAll(async () => {
    sandbox = await openSandbox(deferToEnd, { tlds: TLDS });
    const registries = { ote: sandboxLogin(sandbox, 'a', { tlds: TLDS, maxCheckNames: 20 }) };
    const launching = chromium.launch({ executablePath, args: QUIET });
    deferToEnd(async () => (await launching).close());
    [browser, it] = await Promise.all([
      launching,
      openGateway(deferToEnd, registries, { rabbitmq: undefined, search: {} }),
    ]);
    const create = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"name":"la.test"}' };
    await fetch(`${it.address}/createDomain`, create);
  });

  async function visit(path, options = {}) {
    const page = await browser.newPage({ ...PHONE, ...options });
    defer(() => page.close());
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => problems.push(message.text()));
    page.on('request', (request) => request.url().startsWith(it.address) || problems.push(request.url()));
    await page.goto(it.address + path);
    const tiles = async () => (await page.locator('li:not([hidden])').allTextContents()).map((text) => text.trim());
    const showing = (text) => page.locator('li', { hasText: text }).first().waitFor();
    return { page, problems, tiles, showing };
  }

  test('fills as you type on a phone, asks only for what is near the screen, and goes by keyboard', async () => {
    const { page, problems, tiles, showing } = await visit('/');
    await page.keyboard.type('La Test');
    await showing('latest.s0.test Available 12.00 USD');
    expect((await tiles()).slice(0, 2)).toEqual(['la.test Taken', 'latest.test Available 12.00 USD']);
    expect(page.url()).toBe(`${it.address}/?q=La+Test`);
    expect(checksAt(sandbox).flat()).not.toContain('latest.s58.test');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.viewport.width);

    for (const key of ['Enter', 'ArrowDown', 'ArrowDown']) await page.keyboard.press(key);
    expect(await page.evaluate('document.activeElement.textContent')).toMatch(/^latest\.test/);
    await page.keyboard.press('End');
    await showing('latest.s58.test Available');
    await page.keyboard.press('x');
    await showing('latestx.test Available');
    await page.goBack();
    await showing('la.test Taken');
    expect([await page.inputValue('#q'), problems]).toEqual(['La Test', []]);
  });

  test('starts from its URL, keeps what was typed as text, and reconnects', async () => {
    const typed = '"><img src=x>';
    const { page, tiles, showing } = await visit(`/?q=${encodeURIComponent(typed)}`);
    await showing('Not a valid name');
    expect([await page.inputValue('#q'), (await tiles())[0]]).toEqual([typed, '"><imgsrc=x> Not a valid name']);
    await it.reload({ search: undefined });
    await page.getByText('The connection is lost').waitFor();
    await page.fill('#q', 'premium-faß.test');
    await it.reload({});
    await showing('premium-faß.test Available');
    await until(async () => (await tiles())[1].startsWith('premium-faß.s0.test Available'));
    expect(await page.locator('img').count()).toBe(0);
  });

  test('works without scripts, from its form and from a shared link', async () => {
    const { page, tiles, showing } = await visit('/?q=<b>', { javaScriptEnabled: false });
    await showing('<b> Not a valid name');
    await page.fill('#q', 'premium');
    await page.keyboard.press('Enter');
    await showing('premium.s58.test');
    expect(await tiles()).toHaveLength(TLDS.length);
    expect(await page.locator('li[data-premium]').first().textContent()).toBe('premium.test Available 120.00 USD');
  });

  test('keeps the suffix on the right of a word that runs from right to left', async () => {
    const { page, showing } = await visit(`/?plain=1&q=${encodeURIComponent('مثال')}`);
    await showing('مثال.test');
    const leftOf = async (part) => (await page.locator(part).first().boundingBox()).x;
    expect(await leftOf('.label')).toBeLessThan(await leftOf('.suffix'));
  });

  test('asks for each name once, and fills a screen that is larger than one search', async () => {
    await it.reload({ search: { maxNames: 40, perClient: { names: 70, perMs: 3_600_000 } } });
    const { page, showing } = await visit('/?q=wide', { viewport: { width: 1200, height: 900 } });
    await showing('wide.s58.test Available');
    await until(async () => (await page.textContent('#notice')) === '60 of 60 available.');
  });

  test('does not count a name with no answer as taken, and asks for it again on Enter', async () => {
    await it.reload({ search: { suffixes: 'test' } });
    sandbox.inject({ type: 'fail-before', name: 'flaky.test' });
    const { page, showing } = await visit('/?q=flaky');
    await until(async () => (await page.textContent('#notice')) !== '');
    expect(await page.textContent('#notice')).toBe('No answer for 1: search again to retry.');
    await page.keyboard.press('Enter');
    await showing('flaky.test Available');
  });
});
