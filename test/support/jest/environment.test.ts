// The tests and `expect` run in different contexts, which must not make different values look alike.
test.each([
  ['dates', new Date(1), new Date(2)],
  ['errors', new TypeError('one'), new TypeError('other')],
  ['maps', new Map([[1, 2]]), new Map([[1, 3]])],
  ['sets', new Set([1]), new Set([2])],
  ['buffers', Buffer.from('one'), Buffer.from('two')],
  ['arrays', [1], [1, 2]],
])('the matchers tell %s apart', (_, one, other) => {
  expect({ value: one }).not.toEqual({ value: other });
  expect({ value: one }).not.toMatchObject({ value: other });
});
