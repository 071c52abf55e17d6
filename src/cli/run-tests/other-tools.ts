// The flags of other test runners that people type out of habit, and what to do here.

type Advice = Record<string, string>;

/** Each key is a list of flags. An empty advice means that nothing here does the same. */
const CUCUMBER: Advice = {
  '-d': 'Use --dry-run.',
  '--name': 'Use --grep.',
  '--fail-fast': 'Use --bail.',
  '--force-exit': 'Use --exit.',
  '--backtrace': 'Use --full-trace.',
  '--format': 'Use --report for a file, or --reporter for the console.',
  '--format-options': 'Use --reporter-option.',
  '--require-module': 'Use --require.',
  '-l': 'Use --node-option loader=NAME.',
  '--order': 'Use --shuffle, and --seed to repeat an order.',
  '--profile': 'Use --config with a configuration file of Mocha.',
  '--retry': 'Use --retries.',
  '--retry-tag-filter': 'Use --retries, which applies to every test.',
  '--language': 'Put a line such as "# language: fr" at the top of each feature.',
  '--publish --publish-quiet': 'Use --report report.html.',
  '--strict': 'Leave it out: an undefined or pending step always fails the run.',
  '--no-strict --plugin --plugin-options --i18n-keywords --i18n-languages': '',
};

const PLAYWRIGHT: Advice = {
  '--grep-invert -G': 'Use --grep with --invert.',
  '--repeat-each': 'Use --repeat.',
  '--last-failed': 'Use --failed.',
  '--max-failures -x': 'Use --bail, which stops at the first failure.',
  '--fail-on-flaky-tests': 'Use --forbid-flaky.',
  '--fully-parallel': 'Use --workers.',
  '--pass-with-no-tests': 'Use --no-fail-zero.',
  '--output': 'Use --attachments.',
  '--only-changed': 'Use --watch, or name the files.',
};

const JEST_AND_VITEST: Advice = {
  '--testNamePattern': 'Use --grep.',
  '--testPathPattern --testPathPatterns --runTestsByPath --dir': 'Name the files or folders.',
  '--testPathIgnorePatterns': 'Use --ignore.',
  '--testTimeout --hookTimeout': 'Use --timeout.',
  '--maxWorkers': 'Use --workers.',
  '--runInBand --no-file-parallelism':
    'Leave it out: tests run one after another unless you ask for --workers.',
  '--run': 'Leave it out: tests run once unless you ask for --watch.',
  '--watchAll': 'Use --watch.',
  '--onlyFailures': 'Use --failed.',
  '--listTests': 'Use --list.',
  '--outputFile': 'Use --report.',
  '--reporters': 'Use --reporter.',
  '--setupFiles --setupFilesAfterEnv': 'Use --require.',
  '--randomize --sequence.shuffle': 'Use --shuffle.',
  '--sequence.seed': 'Use --seed.',
  '--passWithNoTests': 'Use --no-fail-zero.',
  '--forceExit': 'Use --exit.',
  '--coverage': 'Use c8: npx c8 fredastaire test',
};

export interface OtherToolsFlag {
  tool: 'cucumber-js' | 'Playwright' | 'Jest or Vitest';
  advice: string;
}

const TOOLS = [
  ['cucumber-js', CUCUMBER],
  ['Playwright', PLAYWRIGHT],
  ['Jest or Vitest', JEST_AND_VITEST],
] as const;

export function otherToolsFlag(typed: string): OtherToolsFlag | undefined {
  for (const [tool, flags] of TOOLS) {
    const key = Object.keys(flags).find((names) => names.split(' ').map(plain).includes(plain(typed)));
    if (key) return { tool, advice: flags[key] || 'Nothing here does the same.' };
  }
  return undefined;
}

/** Jest and Vitest take `--max-workers` for `--maxWorkers`. */
function plain(flag: string): string {
  return flag.startsWith('--') ? flag.replaceAll('-', '').toLowerCase() : flag;
}

/** Short flags that both Mocha and cucumber-js have. The value shows that the one of cucumber-js was meant. */
const SHARED: Record<string, { value: RegExp; advice: string }> = {
  '-f': {
    value:
      /^"?(progress(-bar)?|summary|pretty|snippets|usage(-json)?|(html|json|junit|message|rerun)"?(:.+)?|@[\w-]+\/.+)$/,
    advice: 'Use --report for a file, --reporter for the console, or --fgrep to filter by that text.',
  },
  '-c': { value: /(^|[\\/])cucumber\b[^\\/]*$/, advice: 'Use --config with a configuration file of Mocha.' },
  '-i': { value: /\.[cm]?[jt]s$/, advice: 'Use --steps, or --invert to invert --grep.' },
};

export function sharedCucumberFlag(typed: string, value: string | undefined): string | undefined {
  const shared = SHARED[typed];
  return value !== undefined && shared?.value.test(value) ? shared.advice : undefined;
}
