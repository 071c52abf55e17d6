// The spec reporter, which also logs each result.
/* global require, module, process */
const Reporter = require('fredastaire/reporter');

module.exports = class extends Reporter {
  constructor(runner, options) {
    super(runner, options);
    for (const event of ['pass', 'fail', 'pending']) {
      runner.on(event, (each) =>
        process._rawDebug('%s', `LOG ${each.type} ${JSON.stringify(each.titlePath())}`),
      );
    }
    runner.on('end', () => process._rawDebug('LOG end'));
  }
};
