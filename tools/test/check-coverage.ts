import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { combine, type Tally } from './combine-coverage';
import { readCoverage } from './read-coverage';
import { repository } from './test-files';

const MINIMUM_PERCENT = 95;
/** These run in a browser, where the system tests try them. */
const UNMEASURED = ['src/reports/page/**', 'src/browser/**'];
/** A file of types or re-exports is in no bundle, and has nothing to run. */
const HAS_CODE = /^(export )?(default )?(async |abstract )?(function|class|const|let) /m;

/** Prints what never ran, and says whether enough did. Every source file counts, loaded or not. */
export async function coverageSuffices(raw: string, scratch: string): Promise<boolean> {
  const byForm = await readCoverage(raw, scratch);
  const names = globSync('{src,steps}/**/*.{ts,mts,tsx}', { cwd: repository, ignore: UNMEASURED }).sort();
  const files = names.flatMap((name) => {
    const file = path.join(repository, name);
    const text = fs.readFileSync(file, 'utf8');
    const forms = byForm.flatMap((byFile) => byFile[file] ?? []);
    return forms.length > 0 || HAS_CODE.test(text) ? [{ name, ...combine(text, forms) }] : [];
  });

  console.log('Never run:');
  for (const { name, lines, branches } of files) {
    const missed = [listed('lines', lines), listed('branches on', branches)].filter(Boolean);
    if (missed.length > 0) console.log(`  ${name}: ${missed.join('; ')}`);
  }
  const verdicts = (['lines', 'branches'] as const).map((kind) => {
    const total = files.reduce((sum, file) => sum + file[kind].total, 0);
    const missed = files.reduce((sum, file) => sum + file[kind].missed.length, 0);
    const percent = (100 * (total - missed)) / total;
    console.log(`${percent.toFixed(2)}% of ${total} ${kind} ran; at least ${MINIMUM_PERCENT}% must.`);
    return percent >= MINIMUM_PERCENT;
  });
  return verdicts.every(Boolean);
}

/** Such as `lines 3, 7-9`. */
function listed(label: string, { missed }: Tally): string {
  const lines = new Set(missed.toSorted((a, b) => a - b));
  const runs = [...lines]
    .filter((line) => !lines.has(line - 1))
    .map((first) => {
      let last = first;
      while (lines.has(last + 1)) last++;
      return last === first ? `${first}` : `${first}-${last}`;
    });
  return runs.length > 0 ? `${label} ${runs.join(', ')}` : '';
}
