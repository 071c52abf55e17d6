import path from 'node:path';
import { expect } from 'chai';
import { readFlags } from '../../src/cli/run-tests/flags';
import { refuseWrongValues } from '../../src/cli/run-tests/mocha-flags';
import { MochaCommand, type CommandOptions } from '../../src/mocha/command-line';
import { Project, repository } from '../support/project';
import { PARALLEL, runTest, withOwnModules } from './support';

const mocha = new MochaCommand(path.join(repository, 'node_modules/mocha/bin/mocha.js'));

describe('a value that Mocha cannot use', () => {
  const refused = {
    '-t @smoke': 'use --tags "@smoke"',
    '-t login': 'use --grep "login"',
    '-bt@smoke': 'use --tags "@smoke"',
    '--timeout=long': '--timeout takes a time such as 5000 or 5s, but got "long".',
    '--retry 2': 'Use --retries 2.',
    '--retry=2': 'Use --retries 2.',
    '--retries often': '--retries takes a whole number',
    '-j 50%': 'Use --workers 50%.',
    '--parallel 4': 'Use --workers 4, or --parallel --jobs 4.',
    '-p4': "-p is Mocha's --parallel, which takes no value",
    '-w 4': 'use --workers 4',
    '--bail=1': 'Write --bail alone.',
    '--port 3000': 'write --port=3000',
    '--maxWorkers 2': 'Use --workers.',
  };
  for (const [args, words] of Object.entries(refused)) {
    it(`is refused in ${args}`, () => {
      expect(() => refuseWrongValues(mocha, args.split(' ')))
        .to.throw(words)
        .with.property('exitCode', 2);
    });
  }

  it('is not found in flags that work', () => {
    const args =
      '-t 2s --timeout= --slow 1.5 --retries -1 -j 2 --bail=false --color=always --no-timeouts --checkLeaks ' +
      '--watchFiles=src --grep 4 --port=3000 --stack-trace-limit=5 -bw a.js';
    expect(() => refuseWrongValues(mocha, args.split(' '))).not.to.throw();
  });

  it("takes no flag of Mocha's for a misspelt one of ours", () => {
    const { types, aliases } = mocha.flagRules();
    const flags = [...Object.values(types), ...Object.values(aliases)].flat().map((name) => `--${name}`);
    expect(readFlags([...flags, '--lint']).mochaArgs).to.deep.equal([...flags, '--lint']);
  });
});

describe('the specs that were typed', () => {
  it('are told from configured ones and from the values of flags', () => {
    const options = { _: ['a.js', 'b.js', 'c.js', 'configured.js'] } as CommandOptions;
    const args = '--bail a.js -r configured.js --spec b.js --grep=configured.js c.js'.split(' ');
    expect(mocha.typedSpecs(args, options)).to.deep.equal(['a.js', 'b.js', 'c.js']);
  });
});

describe('a flag that neither we nor Mocha know', () => {
  it('gets one line, and still reaches the project', async () => {
    const spec = "it('a', () => console.log('ran', process.argv.find((arg) => arg.startsWith('--stage'))));";
    const args =
      '--stage=qa --stage=qa --runInBand --last-failed -d --recursiv --checkLeaks --no-diff --expose-gc --workers 1';
    const { ran, said, code } = await runTest(
      withOwnModules(new Project({ 'test/a.js': spec })),
      args.split(' '),
    );
    expect([ran, code]).to.deep.equal(['--stage=qa', 0]);
    expect(said).to.deep.equal([
      'fredastaire: Neither fredastaire nor Mocha reads --stage.',
      'fredastaire: --runInBand is a flag of Jest or Vitest, and does nothing here. Leave it out: tests run one after another unless you ask for --workers.',
      'fredastaire: --last-failed is a flag of Playwright, and does nothing here. Use --failed.',
      'fredastaire: -d is a flag of cucumber-js, and does nothing here. Use --dry-run.',
      'fredastaire: Neither fredastaire nor Mocha reads --recursiv. Did you mean --recursive?',
    ]);
  });

  const ofCucumber = [
    [['-t', '@smoke'], '--tags'],
    [['-d'], '--dry-run'],
    [['--no-strict', ...PARALLEL], 'Nothing here does the same.'],
    [['-f', 'json:out.json'], '--report'],
  ] as const;
  for (const [args, words] of ofCucumber) {
    it(`stops a suite from cucumber-js before any test: ${args.join(' ')}`, async () => {
      const project = new Project({
        'package.json': '{ "fredastaire": { "steps": "support.js" } }',
        'support.js': "require('fredastaire/cucumber').Given('a step', () => console.log('ran step'));",
        'features/a.feature': 'Feature: A\nScenario: a\nGiven a step',
      });
      const { ran, said, code } = await runTest(withOwnModules(project), ['features', ...args]);
      expect([ran, code]).to.deep.equal(['', 2]);
      expect(said.at(-1)).to.include(words);
    });
  }
});
