import { expect } from 'chai';
import { lines, Project, script } from '../support/project';

describe('one phrase in two step files', () => {
  const project = (doorOptions: string, valveOptions: string) =>
    new Project({
      'door.js': script(`addSteps({ 'it is shut': () => false }, ${doorOptions});`),
      'valve.js': script(`addSteps({ 'it is shut': () => true }, ${valveOptions});`),
      'door.feature': '@door\nFeature: Door\nScenario: open\nThen it is shut',
      'valve.feature': '@valve\nFeature: Valve\nScenario: shut\nThen it is shut',
    });
  const env = { FREDASTAIRE_STEPS: '*.js', FREDASTAIRE_FORBID_WARNINGS: '1' };
  const args = ['*.feature', '--parallel', '--jobs', '2'];

  it('gets one warning, however many workers load them', async () => {
    const { stderr, counts, code } = await project('{}', '{}').json(args, { env });
    expect(lines(stderr).filter((line) => line.includes('REPLACED_STEP'))).to.have.length(1);
    expect(stderr).to.include('valve.js:1: The step "it is shut" replaces the one at door.js:1');
    expect([counts[0], code]).to.deep.equal([2, 1]);
  });

  it('has two meanings, and no warning, with tags', async () => {
    const { stderr, failures } = await project("{ tags: '@door' }", "{ tags: '@valve' }").json(args, { env });
    expect([stderr, failures.map((test) => test.fullTitle)]).to.deep.equal(['', ['Door open']]);
  });

  it('gets no warning when the files load again, as under --watch', async () => {
    const again = project('{}', '{ replace: true }').write({
      'test/a.js': `for (const name of ['../door', '../valve', '../door', '../valve']) {
        delete require.cache[require.resolve(name)];
        require(name);
      }
      thus('it is shut');`,
    });
    const { stderr, counts } = await again.json();
    expect([stderr, counts]).to.deep.equal(['', [1, 0, 0]]);
  });
});
