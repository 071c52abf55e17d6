import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { lines, type Project } from '../support/project';

/** Gives the calling suite a way to start `mocha --watch`, which is ended after each test. */
export function useWatch() {
  let child;
  afterEach(async () => {
    if (child?.kill('SIGINT')) await once(child, 'close');
  });

  /** Starts watching. The result writes files, and resolves to the output of the run in which `sign` shows. */
  return function watch(project: Project, args: string[]) {
    child = project.start('node', project.mochaArgs(['--watch', ...args]));
    let out = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (out += text));
    return async (files: Record<string, string>, sign: string, end = /\d+ passing/) => {
      out = '';
      // Written in place, a file is empty for a moment, and the watcher may run on that and drop the rest.
      for (const [name, content] of Object.entries(files)) {
        project.write({ 'next.tmp': content });
        fs.renameSync(path.join(project.dir, 'next.tmp'), path.join(project.dir, name));
      }
      for (let waited = 0; !(out.includes(sign) && end.test(out.slice(out.indexOf(sign)))); waited++) {
        if (waited === 600) expect.fail(`"${sign}" never showed in:\n${out}`);
        await setTimeout(50);
      }
      // The watcher drops a change that follows another of the same file too closely.
      await setTimeout(400);
      return lines(out);
    };
  };
}
