// allure-mocha is a reporter that takes labels and attachments from the process of the running test.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import type { Project } from '../support/project';
import { COMMAND, install, locked, projectWith } from './support';

const FILES = {
  'steps.js': `const allure = require('allure-js-commons');
    globalThis.sign = async (name) => {
      await allure.label('owner', name);
      await allure.attachment('receipt', 'signed by ' + name, 'text/plain');
    };
    require('fredastaire').addSteps({ '{word} signs': (name) => sign(name) });`,
  'test/a.feature': 'Feature: F\nScenario: a scenario\nWhen Ada signs',
  'test/b.js': "describe('B', () => { thus('Bo signs'); it('a test', () => sign('Cy')); });",
};

const attachmentsOf = (part) => [...part.attachments, ...(part.steps ?? []).flatMap(attachmentsOf)];

/** Each result's name, status, owners and attached texts. */
function resultsIn(project: Project) {
  const read = (name: string) => project.read(`allure-results/${name}`);
  return fs
    .readdirSync(path.join(project.dir, 'allure-results'))
    .filter((name) => name.endsWith('-result.json'))
    .map((name) => JSON.parse(read(name)))
    .map((result) => [
      result.name,
      result.status,
      ...result.labels.filter(({ name }) => name === 'owner').map(({ value }) => value),
      ...attachmentsOf(result).map(({ source }) => read(source)),
    ])
    .sort();
}

describe('allure-mocha', () => {
  let modules: string;
  before(() => {
    modules = install('allure', ['allure-mocha@3.12.2', 'allure-js-commons@3.12.2', locked('mocha')]);
  });

  it('prints no error when a worker comes back to a feature', async () => {
    const scenarios = 'Feature: F\nScenario: one\nWhen Ada signs\nScenario: two\nWhen Ada signs';
    const project = projectWith(modules, { ...FILES, 'test/a.feature': scenarios });
    // By these timings, the file of code runs between the two scenarios.
    project.write({
      'steps.js': `${FILES['steps.js']} require('fredastaire').beforeScenario(async () => {
      if (require('fredastaire').current.title === 'one') await new Promise((go) => setTimeout(go, 400));
    });`,
      'test/c.js': "it('between', () => new Promise((go) => setTimeout(go, 200)));",
    });
    const args = [COMMAND, 'test', '--reporter', 'allure-mocha', '--workers', '1'];
    await project.node(args);
    const { code, out } = await project.node(args);
    expect([code, out.trim()]).to.deep.equal([0, '']);
  });

  for (const [mode, flags] of Object.entries({ serially: [], 'on workers': ['--workers', '2'] })) {
    it(`keeps the labels and attachments of each test, ${mode}`, async () => {
      const project = projectWith(modules, FILES);
      const { code, out } = await project.node([COMMAND, 'test', '--reporter', 'allure-mocha', ...flags]);
      expect(code, out).to.equal(0);
      expect(resultsIn(project), out).to.deep.equal([
        ['Then Bo signs', 'passed', 'Bo', 'signed by Bo'],
        ['a scenario', 'passed', 'Ada', 'signed by Ada'],
        ['a test', 'passed', 'Cy', 'signed by Cy'],
      ]);
    });
  }
});
