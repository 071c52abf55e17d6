import { expect } from 'chai';
import { Project } from '../support/project';

describe("a scenario under cucumber-js's rules", () => {
  it('lets go of its world when it has ended', async () => {
    const project = new Project({
      'steps.js': `const { Given } = require('fredastaire/cucumber'), worlds = [];
        Given('a world', function () { worlds.push(new WeakRef(this)); });
        Given('few are left', () => { gc(); console.log('left:', worlds.filter((each) => each.deref()).length < 5); });`,
      'a.feature': `Feature: F\n${'Scenario: a\n* a world\n'.repeat(20)}Scenario: b\n* few are left`,
    });
    const { stdout } = await project.mocha(['--expose-gc', 'a.feature']);
    expect(stdout).to.include('left: true');
  });
});
