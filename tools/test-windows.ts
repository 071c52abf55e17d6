// `npm run test:windows`: runs test/windows against the packed tarball, on Node for Windows under wine.
// Arguments go to Mocha. `KEEP_INSTALLS=folder` keeps wine, Node and the packages there from one run to the next.
import fs from 'node:fs';
import path from 'node:path';
import { locked, npmInstall, pack } from './test/packages';
import { mochaPasses } from './test/run-mocha';
import { scratchFolder } from './test/scratch';
import { obstacleToWine, Wine } from './test/wine';

const FLAGS = ['--no-config', '--require', 'ts-node/register', '--timeout', '120000', '--slow', '0'];

/** Projects lie below this folder, and so find its packages. */
function installPackages(folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
  // Later releases of esbuild need a DLL that wine lacks.
  const manifest = { private: true, overrides: { esbuild: '0.21.5' } };
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest));
  fs.rmSync(path.join(folder, 'node_modules/fredastaire'), { recursive: true, force: true });
  const packages = [pack(scratchFolder()), ...['mocha', 'tsx', '@cucumber/cucumber'].map(locked)];
  npmInstall(folder, ['--os=win32', '--cpu=x64', '--ignore-scripts', '--no-package-lock', ...packages]);
}

function passes(args: string[]): boolean {
  const obstacle = obstacleToWine();
  if (obstacle) {
    console.log(`The tests for Windows cannot run: ${obstacle}.`);
    return false;
  }
  const wine = new Wine(path.resolve(process.env.KEEP_INSTALLS ?? scratchFolder(), 'wine'));
  try {
    wine.setUp();
    installPackages(path.join(wine.drive, 'Work'));
    wine.start();
    return mochaPasses([...FLAGS, ...args, 'test/windows/*.wine.ts'], { WINEPREFIX: wine.folder });
  } finally {
    wine.stop();
  }
}

process.exitCode = passes(process.argv.slice(2)) ? 0 : 1;
