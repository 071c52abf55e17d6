import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { Project, repository } from '../support/project';

const check = (project: Project) =>
  project.node(['--import', 'tsx', path.join(repository, 'tools/api-report.ts')]);

describe('the API report', () => {
  it('catches a changed option of the public surface', async () => {
    const project = new Project();
    for (const name of ['dist', 'package.json', 'api-report.txt', 'steps/errors.ts']) {
      fs.cpSync(path.join(repository, name), path.join(project.dir, name), { recursive: true });
    }
    expect((await check(project)).code).to.equal(0);
    const file = 'dist/src/tables/types.d.ts';
    project.write({ [file]: project.read(file).replace('runs?', 'numRuns?') });
    expect((await check(project)).code).to.equal(1);
  });
});
