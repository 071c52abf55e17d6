import { execFileSync } from 'node:child_process';
import detectCiEnvironment from '@cucumber/ci-environment';
import { workingDirectory } from '../../steps/platform';
import { plainText } from './text';
import type { CiRecord } from './types';

/** The library gives a commit only together with the addresses of the build and of the repository. */
const COMMIT_VARIABLES = ['GITHUB_SHA', 'CI_COMMIT_SHA', 'GIT_COMMIT'];

/**
 * What a CI server's variables say about the build, if anything.
 *
 * @param findCommit is asked if they name no commit
 */
export function ciOf(env: NodeJS.ProcessEnv, findCommit?: () => string | undefined): CiRecord | undefined {
  const { name, url, buildNumber, git } = detect(env) ?? {};
  const commit =
    git?.revision ?? COMMIT_VARIABLES.map((variable) => env[variable]).find(Boolean) ?? findCommit?.();
  if (!name && !commit) return undefined;
  const [server, build, branch] = [name, buildNumber, git?.branch].map((text) => text && plainText(text));
  return { server, build, url: withoutLogin(url), commit: commit && plainText(commit), branch };
}

/** Undefined without Git, and outside a repository. */
export function checkedOutCommit(): string | undefined {
  try {
    return execFileSync('git', ['rev-parse', '--verify', 'HEAD'], {
      cwd: workingDirectory(),
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
    }).trim();
  } catch {
    return undefined;
  }
}

function detect(env: NodeJS.ProcessEnv): ReturnType<typeof detectCiEnvironment> {
  try {
    return detectCiEnvironment(env);
  } catch {
    // GitHub's file about a pull request cannot be read, as inside a container. The variables still hold the rest.
    return detectCiEnvironment({ ...env, GITHUB_EVENT_NAME: undefined });
  }
}

function withoutLogin(address = ''): string | undefined {
  if (!URL.canParse(address)) return undefined;
  return Object.assign(new URL(address), { username: '', password: '' }).href;
}
