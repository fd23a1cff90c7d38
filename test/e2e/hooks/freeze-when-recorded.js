// Preloaded into a worker: it freezes at the worst moment, with a renewal recorded and its frame not yet sent.
if (process.argv[1].endsWith('registry.js')) {
  const { OwnerJournal } = require('../../../dist/src/journal/postgres/owner-journal');
  const { add } = OwnerJournal.prototype;
  OwnerJournal.prototype.add = async function (entry) {
    await add.call(this, entry);
    if (entry.command === 'renewDomain') process.kill(process.pid, 'SIGSTOP');
  };
}
