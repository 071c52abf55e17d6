import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Manifest } from './manifest';
import type { Project } from './project';

const ADD = { npm: 'npm install --save-dev', pnpm: 'pnpm add --save-dev', yarn: 'yarn add --dev' };
const LOCKS = { 'package-lock.json': 'npm', 'pnpm-lock.yaml': 'pnpm', 'yarn.lock': 'yarn' } as const;

type Manager = keyof typeof ADD;

/** The project's package manager: the one in package.json, or that of the nearest lock file, or the one that started us. */
export function managerOf({ content }: Manifest): Manager {
  const names = [content.packageManager, ownerOfLock(process.cwd()), process.env.npm_config_user_agent];
  const known = names.map((name) => /^(npm|pnpm|yarn)\b/.exec(String(name))?.[1]).find(Boolean);
  return (known ?? 'npm') as Manager;
}

function ownerOfLock(folder: string): Manager | undefined {
  const owner = Object.entries(LOCKS).find(([name]) => existsSync(join(folder, name)))?.[1];
  return owner ?? (folder === dirname(folder) ? undefined : ownerOfLock(dirname(folder)));
}

/** The advice on what the user must still install. */
export function installations(manifest: Manifest, { typescript, loader }: Project): string[] {
  const add = ADD[managerOf(manifest)];
  const needed = [
    'mocha',
    ...(loader === 'tsx' ? ['tsx'] : []),
    ...(typescript ? ['typescript', '@types/mocha', '@types/node'] : []),
  ];
  const missing = needed.filter((name) => !manifest.dependsOn(name));
  const advice = missing.length > 0 ? [`Install what is missing:\n  ${add} ${missing.join(' ')}`] : [];
  // On the npm registry, that name is another package.
  if (!manifest.dependsOn('fredastaire')) {
    advice.push(`Install fredastaire here, from its git URL or its tarball.`);
  }
  return advice;
}
