// Preloaded into a child: gives it a bug that one name sets off.
if (process.argv[1].endsWith('registry.js')) {
  const requests = require('../../../dist/src/execution/request');
  const { parseRequest } = requests;
  requests.parseRequest = (catalog, body) => {
    if (body.includes('poison.test')) process.kill(process.pid, 'SIGKILL');
    return parseRequest(catalog, body);
  };
}
