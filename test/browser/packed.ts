import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Project, repository } from '../support/project';

const NPM_FLAGS = ['--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];

let tarball: string | undefined;

/** The package as `npm run build` has left it. */
function pack() {
  const { dir } = new Project();
  // npm would run `prepare`, whatever its flags, and so rebuild dist/ under the other tests.
  const manifest = { ...require('../../package.json'), scripts: {} };
  for (const name of manifest.files) {
    fs.cpSync(path.join(repository, name), path.join(dir, name), { recursive: true });
  }
  fs.writeFileSync(path.join(dir, 'package.json'), JSON.stringify(manifest));
  return path.join(dir, execFileSync('npm', ['pack', ...NPM_FLAGS], { cwd: dir, encoding: 'utf8' }).trim());
}

/** A project that has installed the tarball, and these packages at exact versions. */
export function installed(packages: string[]) {
  tarball ??= pack();
  const project = new Project({ 'package.json': '{ "private": true }' });
  fs.rmSync(path.join(project.dir, 'node_modules'));
  execFileSync('npm', ['install', ...NPM_FLAGS, tarball, ...packages], {
    cwd: project.dir,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  return project;
}

export const locked = (name: string) =>
  `${name}@${require(path.join(repository, 'node_modules', name, 'package.json')).version}`;
