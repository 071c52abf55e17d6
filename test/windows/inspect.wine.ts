import { expect } from 'chai';
import { script } from '../support/project';
import { WindowsProject } from './support';

describe('check on Windows', () => {
  it('passes 600 features on to the processes that load them', async () => {
    // These just fit on a command line, which holds 32,767 characters. As JSON in another one, they do not.
    const names = Array.from({ length: 600 }, (_, at) => `features/${String(at).padStart(34, 'x')}.feature`);
    const project = new WindowsProject({
      ...Object.fromEntries(names.map((name) => [name, 'Feature: A\n  Scenario: B\n    Given a cart\n'])),
      // So all the features are loaded again, without this spec.
      'test/a.js': script("addSteps({ 'a cart': () => {} });"),
    });
    const args = ['check', '--parallel', 'test', ...names];
    const { out } = await project.expectRun(args, 1, '1 step defined: 600 undefined');
    expect(out).to.include(`${names[599]}:3`).and.include('only another spec defines it');
  });
});
