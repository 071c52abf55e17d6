import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { host, lines, Project } from '../support/project';

describe('a worker', () => {
  it('never writes to the pipe that it reads, where on Windows the write would wait for ever', async () => {
    const project = new Project({
      'spy.js': `
        const { prototype } = require('node:net').Socket;
        const uses = new Set();
        for (const name of ['_read', '_write']) {
          const original = prototype[name];
          prototype[name] = function (...args) {
            uses.add(name + ' ' + this._handle?.fd);
            return original.apply(this, args);
          };
        }
        globalThis.tell = () => console.log([...uses].filter((use) => !/ [12]$/.test(use)).sort().join());`,
      'test/a.js': "it('tells', () => tell());",
    });
    const { out } = await project.cli(['test', '--workers', '1', '--require', 'spy.js']);
    expect(lines(out), out).to.include('_read 3,_write 4');
  });

  it("starts when the command is another copy than the project's", async () => {
    const project = new Project({ 'test/a.js': "it('has the keywords', () => void given);" });
    for (const part of ['package.json', 'dist']) {
      const from = path.join(host.modules, 'fredastaire', part);
      fs.cpSync(from, path.join(project.dir, 'global', part), { recursive: true });
    }
    const { out, code } = await project.node(['global/dist/src/cli/main.js', 'test', '--workers', '1']);
    expect(lines(out), out).to.include('1 passing');
    expect(code).to.equal(0);
  });
});
