// In place of a test file, jest runs this one line, which hands the file to environment.js.
module.exports = { process: () => ({ code: 'loadTestFile(__filename, jest);' }) };
