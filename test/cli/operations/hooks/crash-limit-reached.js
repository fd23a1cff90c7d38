// Preloaded into a worker. It gives the first redelivery the maximum crash count, which saves waiting for five crashes.
if (process.argv[1].endsWith('registry.js')) {
  const { CrashCounter, CRASHES_TO_GIVE_UP } = require('../../../../dist/src/execution/crash-counter');
  const { countFor } = CrashCounter.prototype;
  CrashCounter.prototype.countFor = function (id) {
    CrashCounter.prototype.countFor = countFor;
    this.counts.set(id, CRASHES_TO_GIVE_UP);
    return this.countFor(id);
  };
}
