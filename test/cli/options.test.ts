import fs from 'node:fs';
import { expect } from 'chai';
import { TEST_HELP } from '../../src/cli/help';
import { SETTING_KEYS } from '../../src/settings/options';
import { host, lines, Project } from '../support/project';
import { COMMAND, runTest, withOwnModules } from './support';

const CUCUMBER = {
  'features/a.feature': 'Feature: F\nScenario: takes -h or --report=out.json\nGiven a',
  'features/steps.js': "require('@cucumber/cucumber').Given('a', () => console.log('ran a'));",
};
const projectOf = (files: Record<string, string>): Project =>
  withOwnModules(new Project({ 'package.json': '{}', ...files }), [
    'fredastaire',
    'mocha',
    '@cucumber/cucumber',
  ]);

describe('the table of options', () => {
  it('gives test a flag for every setting', () => {
    expect(TEST_HELP.options).to.include.members(SETTING_KEYS);
  });
});

describe('a value that looks like a flag', () => {
  const FILES = {
    'out.json': 'mine',
    'test/a.js': "it('accepts --report=out.json', () => console.log('ran a'));",
  };

  for (const args of [['--grep', 'accepts --report=out.json'], ['--fgrep=--report=out.json']]) {
    it(`is only a value in ${args.join(' ')}`, async () => {
      const project = projectOf(FILES);
      expect(await runTest(project, args)).to.include({ ran: 'a', code: 0 });
      expect(project.read('out.json')).to.equal('mine');
    });
  }

  for (const args of [
    ['--grep', '--report=out.json'],
    ['--grep', '-h'],
    ['--ignore', '--failed'],
  ]) {
    it(`must be attached, which it is not in ${args.join(' ')}`, async () => {
      const project = projectOf(FILES);
      const { stderr, code } = await runTest(project, [...args, 'test/a.js']);
      expect(stderr).to.include(
        `${args[0]} needs a value. If it starts with a dash, write ${args[0]}=VALUE.`,
      );
      expect([project.read('out.json'), code]).to.deep.equal(['mine', 2]);
    });
  }

  for (const name of ['-h', '--report=out.json']) {
    it(`goes to cucumber-js in --name ${name}`, async () => {
      const project = projectOf(CUCUMBER);
      const { out, code } = await project.cli(['cucumber', '--name', name]);
      expect([out.includes('ran a'), project.has('out.json'), code], out).to.deep.equal([true, false, 0]);
    });
  }
});

describe('standard output on a full disk', () => {
  before(function () {
    if (!fs.existsSync('/dev/full')) this.skip();
  });

  const spec = `it('a', () => new Promise((go) => setTimeout(go, 5))); it('b', () => {});
    after(() => require('fs').writeFileSync('cleaned', ''));`;

  for (const command of ['test', 'test --workers 2', 'test --list', 'cucumber', 'check']) {
    it(`fails ${command} with one line`, async () => {
      const project = projectOf(command === 'cucumber' ? CUCUMBER : { 'test/a.js': spec });
      const { stderr, code } = await project.exec('sh', [
        '-c',
        `"$0" "$1" ${command} >/dev/full`,
        host.node,
        COMMAND,
      ]);
      expect([lines(stderr), code]).to.deep.equal([
        ['fredastaire: Cannot write to standard output: ENOSPC: no space left on device, write'],
        1,
      ]);
      expect(project.has('cleaned')).to.equal(/^test(?! --list)/.test(command));
    });
  }
});
