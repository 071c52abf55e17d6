// Projects with a real plug-in, which is installed at an exact version in a scratch folder.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { scratchFolder } from '../../tools/test/scratch';
import { Project, repository } from '../support/project';

/** `KEEP_INSTALLS=folder` keeps them there from one run to the next. */
const scratch = process.env.KEEP_INSTALLS ?? scratchFolder();

export const COMMAND = 'node_modules/fredastaire/dist/src/cli/main.js';
export const MOCHA = 'node_modules/mocha/bin/mocha.js';

const manifestOf = (folder: string) => JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));

/** A package at the version that the repository has. */
export const locked = (name: string) =>
  `${name}@${manifestOf(path.join(repository, 'node_modules', name)).version}`;

/** Gives a `node_modules` with the packages and with fredastaire. That is a copy, so it finds the Mocha beside it. */
export function install(name: string, packages: string[]) {
  const folder = path.join(scratch, name);
  if (!fs.existsSync(path.join(folder, 'package-lock.json'))) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
    const flags = ['--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts', '--loglevel=error'];
    const ours = Object.keys(manifestOf(repository).dependencies).map(locked);
    execFileSync('npm', ['install', ...flags, ...ours, ...packages], {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  }
  const copy = path.join(folder, 'node_modules/fredastaire');
  fs.rmSync(copy, { recursive: true, force: true });
  for (const part of ['package.json', 'dist']) {
    fs.cpSync(path.join(repository, part), path.join(copy, part), { recursive: true });
  }
  return path.dirname(copy);
}

/** A project on those packages, whose setting `steps` names steps.js. */
export function projectWith(modules: string, files: Record<string, string>) {
  const project = new Project({ 'package.json': '{ "fredastaire": { "steps": "steps.js" } }', ...files });
  fs.unlinkSync(path.join(project.dir, 'node_modules'));
  fs.symlinkSync(modules, path.join(project.dir, 'node_modules'), 'junction');
  return project;
}

/** Has a server on loopback answer each request with JSON, for as long as `use` takes. */
export async function withStandIn<T>(
  answer: (url: string, body: Buffer) => unknown,
  use: (port: number) => Promise<T>,
) {
  const server = http.createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    response.setHeader('content-type', 'application/json').end(JSON.stringify(answer(request.url, body)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await use((server.address() as AddressInfo).port);
  } finally {
    server.close().closeAllConnections();
  }
}
