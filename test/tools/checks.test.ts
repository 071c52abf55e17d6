import path from 'node:path';
import { expect } from 'chai';
import { lines, Project, repository } from '../support/project';

const run = (project: Project, script: string) =>
  project.node(['--import', 'tsx', path.join(repository, 'tools', script)]);

describe("the repository's own checks", () => {
  it('catch a forbidden import and a cycle, also by a type or a lazy load', async () => {
    const project = new Project({
      'steps/a.ts': "import type { B } from './b'; import 'mocha';",
      'steps/b.ts': "const load = () => require('./a');",
      'src/mocha/c.ts': "import 'mocha/lib/suite'; import '../../steps/a';",
    });
    const { stdout, code } = await run(project, 'check-imports.ts');
    expect(lines(stdout)).to.have.members([
      'src/mocha/c may not import mocha/lib/suite',
      'src/mocha/c may not import steps/a',
      'steps/a may not import mocha',
      'Cycle: steps/a → steps/b → steps/a',
    ]);
    expect(code).to.equal(1);
  });

  it("catch what the browser's entry reaches of Node", async () => {
    const project = new Project({
      'src/browser/index.mts': "import '../../steps/a';",
      'steps/a.ts': "import 'node:fs'; export const id = process.pid;",
    });
    const { stdout, code } = await run(project, 'check-imports.ts');
    expect(stdout).to.match(/steps.a may not use node:fs[^]*steps.a may not use process/);
    expect(code).to.equal(1);
  });
});
