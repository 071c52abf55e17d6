import { expect } from 'chai';
import { lines, story } from '../support/project';

describe('a keyword that the Gherkin of cucumber-js 11 or 12 has, and ours has dropped', () => {
  it('still works', async () => {
    const project = story('tea() {}', '', {
      'test/fa.feature': '# language: fa\nوِیژگی: chai\nRule: hot\nسناریو: one\n* tea',
      'test/ko.feature': '# language: ko\n기능: cha\nRule: cold\n시나리오: two\n* tea',
      'test/af.feature': '# language: af\nFunksie: tee\nRegel: sweet\nSituasie: three\n* tea',
    });
    const { code, stdout } = await project.cli(['test', '--require', 'steps.js', '--list']);
    expect([code, lines(stdout).map((line) => line.replace(/^\S+ +/, ''))]).to.deep.equal([
      0,
      ['tee › sweet › three', 'chai › hot › one', 'cha › cold › two'],
    ]);
  });
});
