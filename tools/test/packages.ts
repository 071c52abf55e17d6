// Packing this package and installing others, for tests that need a real installation.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { repository } from './test-files';

/** A package at the version that the repository has. */
export function locked(name: string): string {
  const manifest = fs.readFileSync(path.join(repository, 'node_modules', name, 'package.json'), 'utf8');
  return `${name}@${(JSON.parse(manifest) as { version: string }).version}`;
}

/** Builds the tarball in a folder that has no other, and gives its path. */
export function pack(folder: string): string {
  execFileSync('npm', ['pack', '--loglevel=error', '--pack-destination', folder], {
    cwd: repository,
    stdio: 'ignore',
  });
  return path.join(folder, fs.readdirSync(folder).find((name) => name.endsWith('.tgz')) ?? '');
}

export function npmInstall(folder: string, args: string[]): void {
  const flags = ['--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
  execFileSync('npm', ['install', ...flags, ...args], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}
