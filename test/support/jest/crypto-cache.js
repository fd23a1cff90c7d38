// Each start of a login hashes its password slowly, on purpose, and each sandbox makes a certificate. The tests do both
// hundreds of times with the same arguments, so a jest worker keeps the results.
const crypto = require('node:crypto');
const selfsigned = require('selfsigned');

const { scryptSync } = crypto;
const { generate } = selfsigned;
const hashes = new Map();
const certificates = [];
const inUse = new Set();

crypto.scryptSync = (...args) => {
  const key = JSON.stringify(args);
  if (!hashes.has(key)) hashes.set(key, scryptSync(...args));
  return Buffer.from(hashes.get(key));
};

selfsigned.generate = (subject, options) => {
  if (subject?.[0]?.value !== 'eppq sandbox') return generate(subject, options);
  const key = JSON.stringify(options.extensions);
  let certificate = certificates.find((one) => one.key === key && !inUse.has(one));
  if (!certificate) certificates.push((certificate = { key, made: generate(subject, options) }));
  inUse.add(certificate);
  return certificate.made;
};

/** Called after each test file. Within one file, no two sandboxes have the same certificate. */
exports.releaseCertificates = () => inUse.clear();
