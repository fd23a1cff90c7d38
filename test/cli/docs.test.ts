import { commandsOn, examplesOn } from '../docs/pages';
import { useDefer } from '../support/defer';
import { setUpCli, wordsOf } from './harness';

const defer = useDefer();

test('the examples in the docs succeed, one after the other', async () => {
  const it = await setUpCli(defer);
  it.write('renewals.csv', examplesOn('reference/batch.md', 'csv')[0]);
  const lines = ['cli', 'batch', 'drill'].flatMap((page) => commandsOn(`reference/${page}.md`));
  expect(lines.length).toBeGreaterThan(10);
  for (const [index, line] of lines.entries()) {
    const words = wordsOf(line).map((word) => (word.endsWith('.csv') ? it.path(word) : word));
    const report = words.includes('drill') ? ['--report', it.path(`${index}.json`)] : [];
    expect({ line, ...(await it.any(...words.slice(1), ...report)) }).toMatchObject({ line, code: 0 });
  }
});
