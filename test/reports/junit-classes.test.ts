import { expect } from 'chai';
import { story } from '../support/project';
import { readJUnit } from './formats';

describe("JUnit's classname", () => {
  it('has no dot for Jenkins to split it at, and stays unique with the name', async () => {
    const project = story(
      '',
      `it('runs 1.2', () => {});
      for (const title of ['Version 1.2', 'Version 1\u20242']) describe(title, () => it('runs', () => {}));`,
    );
    await project.cli(['test', '--report', 'r.xml']);
    const { cases } = await readJUnit(project.read('r.xml'));
    expect(cases.map(({ classname, name }) => [classname, name])).to.eql([
      ['test/a\u2024js', 'runs 1.2'],
      ['Version 1\u20242', 'runs #1'],
      ['Version 1\u20242', 'runs #2'],
    ]);
  });
});
