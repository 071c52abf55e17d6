import { expect } from 'chai';
import { copyOf, mochaMajor, Project } from './support/project';

describe('the package', () => {
  it('gives import the same names and values as require', async () => {
    const main = `import { createRequire } from 'node:module';
      for (const entry of ['fredastaire', 'fredastaire/steps', 'fredastaire/match']) {
        const [imported, required] = [await import(entry), createRequire(import.meta.url)(entry)];
        const names = Object.keys(required);
        console.log(names.length, names.filter((name) => imported[name] !== required[name]).length, imported.default === required.addSteps);
      }`;
    const { stdout } = await new Project({ 'main.mjs': main }).node(['main.mjs']);
    expect(stdout).to.equal('24 0 false\n16 0 true\n15 0 false\n');
  });

  it('names its reporter outside Mocha too', async () => {
    const { stdout } = await new Project().node([
      '-p',
      "Object.getPrototypeOf(require('fredastaire/reporter')).name",
    ]);
    expect(stdout).to.equal('Spec\n');
  });

  const reports = {
    mochawesome: 'mochawesome-report/mochawesome.json',
    // It cannot extend the reporter class of Mocha 12.
    ...(mochaMajor < 12 && { 'mocha-junit-reporter': 'test-results.xml' }),
  };
  for (const [reporter, file] of Object.entries(reports)) {
    it(`puts a failed step's text into the report of ${reporter}`, async () => {
      const project = copyOf('examples/spacecraft');
      project.write({
        'steps.ts': project
          .read('steps.ts')
          .replace("send('GET', '/spacecraft')", "Promise.reject(new Error('no signal'))"),
      });
      expect((await project.mocha(['--reporter', reporter])).code).to.equal(1);
      expect(project.read(file))
        .to.include('When I list the fleet')
        .and.include('no signal')
        .and.include('A full crew');
    });
  }
});
