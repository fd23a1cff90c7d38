// Preloaded into a supervisor: after SIGUSR2, the intervals that are running then fire twenty times as often.
// The watchdog of a worker that starts later keeps its normal pace.
if (!process.argv[1].endsWith('registry.js')) {
  const { setInterval, clearInterval } = globalThis;
  const running = new Map();
  globalThis.setInterval = (tick, ms) => {
    const timer = setInterval(tick, ms);
    running.set(timer, { tick, ms });
    return timer;
  };
  globalThis.clearInterval = (timer) => {
    clearInterval(running.get(timer)?.faster);
    running.delete(timer);
    clearInterval(timer);
  };
  process.on('SIGUSR2', () => {
    for (const interval of running.values()) interval.faster = setInterval(interval.tick, interval.ms / 20).unref();
  });
}
