// Preloaded into a worker: it sends a write again without asking the registry, as other clients do.
if (process.argv[1].endsWith('registry.js')) {
  require('../../../dist/src/execution/settlement').Settlement.prototype.verifyOnce = async () => ({
    kind: 'unapplied',
  });
}
