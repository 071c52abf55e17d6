import { expect } from 'chai';
import { story } from '../support/project';

describe('the list of tests for an editor', () => {
  it('has the line of each suite and outline around a test', async () => {
    const project = story(
      'a() {}',
      "describe('A', () => {\ndescribe('B', () => {\nit('c', () => {}); }); });",
      {
        'test/b.feature':
          'Feature: F\nScenario: S\n* a\nRule: R\nScenario Outline: O <n>\n* a\nExamples:\n| n |\n| 1 |',
      },
    );
    const { stdout } = await project.cli(['test', '--list', '--json'], {
      env: { FREDASTAIRE_LIST_GROUPS: '1' },
    });
    const groups = JSON.parse(stdout).map((test) =>
      test.groups.map(({ title, line }) => `${title}:${line}`).join(' '),
    );
    expect(groups).to.deep.equal(['A:1 B:2', 'F:1', 'F:1 R:4 O <n>:5']);
  });
});
