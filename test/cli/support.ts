import type { ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { host, lines, Project } from '../support/project';

export const COMMAND = path.join(host.modules, 'fredastaire/dist/src/cli/main.js');
export const PARALLEL = ['--parallel', '--jobs', '2'];

/** Gives a project a node_modules of its own, made of links, so that its cache stays in it. */
export function withOwnModules(project: Project, names = ['fredastaire', 'mocha', 'tsx']) {
  const modules = path.join(project.dir, 'node_modules');
  fs.unlinkSync(modules);
  for (const name of names) {
    fs.mkdirSync(path.dirname(path.join(modules, name)), { recursive: true });
    fs.symlinkSync(path.join(host.modules, name), path.join(modules, name), 'junction');
  }
  return project;
}

/** Runs `fredastaire test`. `ran` is what its tests printed as `ran <word>`, sorted. */
export async function runTest(project: Project, args: string[] = [], env?: Record<string, string>) {
  const result = await project.cli(['test', ...args], { env });
  const ran = [...result.stdout.matchAll(/^ran (\S+)$/gm)].map(([, word]) => word);
  return { ...result, ran: ran.sort().join(' '), said: lines(result.stderr) };
}

/** Follows a process that keeps running. `until` resolves to its output from the last call up to a sign. */
export function follow(child: ChildProcess) {
  let out = '';
  let wake = () => {};
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      out += text;
      wake();
    });
  }
  const ended = new Promise<number | string>((resolve) =>
    child.on('close', (code, signal) => resolve(code ?? signal)),
  );
  async function until(sign: string) {
    while (!out.includes(sign)) {
      let timer;
      const heard = await Promise.race([
        new Promise((resolve) => {
          wake = () => resolve(true);
          timer = setTimeout(resolve, 40_000);
        }),
        ended.then(() => out.includes(sign)),
      ]);
      clearTimeout(timer);
      if (!heard) expect.fail(`"${sign}" never showed in:\n${out}`);
    }
    const seen = out.slice(0, out.indexOf(sign) + sign.length);
    out = out.slice(seen.length);
    return seen;
  }
  return { until, ended };
}
