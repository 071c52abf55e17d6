// Runs many versions of an example in one process. It reads versions.json, and writes verdicts.json.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const fromProject = createRequire(path.resolve('index.js'));
const fredastaire = fromProject('fredastaire');
const loaded = fromProject('mocha');
const Mocha = loaded.default ?? loaded;

/** Whether the run is green. With forbidWarnings, one that warns is not. */
async function isGreen({ spec, files }: { spec: string; files: Record<string, string> }) {
  const originals = Object.keys(files).map((name) => [name, fs.readFileSync(name)] as const);
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(name, text);
  try {
    for (const name of ['steps.ts', spec]) delete require.cache[path.resolve(name)];
    fredastaire.clearSteps();
    fromProject('./steps.ts');
    const mocha = new Mocha({ ui: fredastaire, reporter: class {}, timeout: 20_000 }).addFile(spec);
    const failures = await new Promise((done) => mocha.run(done));
    mocha.dispose();
    return failures === 0;
  } catch {
    // The version does not load.
    return false;
  } finally {
    for (const [name, bytes] of originals) fs.writeFileSync(name, bytes);
  }
}

async function main() {
  const verdicts = [];
  for (const version of JSON.parse(fs.readFileSync('versions.json', 'utf8'))) {
    verdicts.push(await isGreen(version));
  }
  fs.writeFileSync('verdicts.json', JSON.stringify(verdicts));
  // A version that lost a clean-up may have left its server open.
  process.exit(0);
}

void main();
