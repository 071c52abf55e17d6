import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { Project, script } from '../support/project';

describe('the process that loads a project for check', () => {
  it('gets any number of specs with a short command line, also after a restart, and leaves no file', async () => {
    const names = Array.from({ length: 300 }, (_, at) => `features/${'long-'.repeat(24)}${at}.feature`);
    const project = new Project({
      // The project's own code cannot see how its process was started, so Node notes that first.
      'note.js': "require('fs').appendFileSync('lengths', process.argv.join(' ').length + '\\n');",
      '.mocharc.json': '{ "node-option": ["no-warnings"], "require": "steps.js" }',
      'steps.js': script('addSteps({ known() {} });'),
      'temporary/kept': '',
      ...Object.fromEntries(
        names.map((name, at) => [name, `Feature: F\nScenario: S\n* ${at === 299 ? 'unknown' : 'known'}`]),
      ),
    });
    const temporary = path.join(project.dir, 'temporary');
    const env = { NODE_OPTIONS: '--require ./note.js', TMPDIR: temporary, TEMP: temporary };
    const { code, stdout } = await project.cli(['check', 'features/*.feature', ...names.slice(0, 100)], {
      env,
    });
    expect([code, stdout.split('\n')[0]]).to.deep.equal([1, `${names[299]}:3: undefined step "unknown"`]);
    const [own, ...children] = project.read('lengths').trim().split('\n').map(Number);
    expect(own).to.be.above(10_000);
    expect(children.map((length) => length < 1000)).to.deep.equal([true, true]);
    expect(fs.readdirSync(temporary)).to.deep.equal(['kept']);
  });
});
