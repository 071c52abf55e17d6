// Stryker turns a mutant on after `mocha.ui()`. Code that was loaded before that has run without the mutant.
import { expect } from 'chai';
import { install, projectWith } from './support';

// It does not support Mocha 12.
const PACKAGES = ['@stryker-mutator/core@9.6.1', '@stryker-mutator/mocha-runner@9.6.1', 'mocha@11.8.0'];

const FILES = {
  // One mutant takes effect as the module loads, and the others when the function is called.
  'src/prices.js': "exports.CURRENCY = 'EUR';\nexports.total = (price, count) => price * count;",
  'steps.js': `const { CURRENCY, total } = require('./src/prices');
    require('fredastaire').addSteps({
      'prices are in {word}': (currency) => CURRENCY === currency,
      '{int} at {int} cost {int}': (count, price, sum) => total(price, count) === sum,
    });`,
  'test/prices.feature':
    'Feature: Prices\nScenario: Currency\nThen prices are in EUR\nScenario: Total\nThen 3 at 4 cost 12',
  // Of its reporters, only the dashboard sends anything.
  'stryker.conf.json': JSON.stringify({
    testRunner: 'mocha',
    mutate: ['src/*.js'],
    reporters: ['json'],
    concurrency: 1,
    timeoutMS: 60_000,
  }),
};

const mocharc = (more = {}) => JSON.stringify({ ui: 'fredastaire', spec: ['test/*.feature'], ...more });

describe('Stryker', () => {
  let modules: string;
  before(() => {
    modules = install('stryker', PACKAGES);
  });

  const ways = {
    'the setting steps': { '.mocharc.json': mocharc() },
    'a spec file': {
      '.mocharc.json': mocharc({ spec: ['steps.js', 'test/*.feature'] }),
      'package.json': '{}',
    },
  };
  for (const [way, files] of Object.entries(ways)) {
    it(`has every mutant killed, if the steps load through ${way}`, async () => {
      const project = projectWith(modules, { ...FILES, ...files });
      const { code, out } = await project.node(['node_modules/@stryker-mutator/core/bin/stryker.js', 'run']);
      expect(code, out).to.equal(0);
      const { mutants } = JSON.parse(project.read('reports/mutation/mutation.json')).files['src/prices.js'];
      expect(mutants.map(({ mutatorName, status }) => `${mutatorName}: ${status}`).sort(), out).to.deep.equal(
        ['ArithmeticOperator: Killed', 'ArrowFunction: Killed', 'StringLiteral: Killed'],
      );
    });
  }
});
