// With no cache, jest starts the largest files first. The ones here are small but wait the longest, and would end last.
const Sequencer = require('@jest/test-sequencer').default;

const SLOWEST = /\/(broker-faults|settling|several-hosts|supervisor)\.test\.ts$/;
const SLOW = /\/test\/(e2e|amqp|execution|scripts|http|cli|docs)\//;
const rank = ({ path }) => (SLOWEST.test(path) ? 0 : SLOW.test(path) ? 1 : 2);

module.exports = class SlowFirstSequencer extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).toSorted((one, other) => rank(one) - rank(other));
  }
};
