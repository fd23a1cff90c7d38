// Preloaded into a child: it freezes at the worst moment, with a renewal recorded and its frame not yet sent.
if (process.argv[1].endsWith('registry.js')) {
  const { Bequest } = require('../../../dist/src/journal/postgres/bequest');
  const { add } = Bequest.prototype;
  Bequest.prototype.add = async function (entry) {
    await add.call(this, entry);
    if (entry.command === 'renewDomain') process.kill(process.pid, 'SIGSTOP');
  };
}
