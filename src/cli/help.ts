// Each command's usage and options. Both what `--help` prints and what the command accepts follow from them.
import { flagOf, optionOf, type OptionKey } from '../settings/options';

export interface Help<Key extends OptionKey = OptionKey> {
  /** The command's name and arguments. */
  usage: string;
  /** One line, for the list of commands. */
  summary: string;
  /** All that follows the summary. */
  details: string;
  options: Key[];
  /** The flags that take a value, of a tool whose arguments the command passes on. */
  foreignFlags: string[];
}

interface Outline<Key extends OptionKey> extends Pick<Help, 'usage' | 'summary'> {
  introduction: string;
  /** The options, under their headings. */
  sections: Record<string, Key[]>;
  ending?: string;
  /** If it is set, the short flags belong to that tool too. */
  foreignFlags?: string[];
}

const COLUMNS = 100;

function helpOf<Key extends OptionKey>(outline: Outline<Key>): Help<Key> {
  const { usage, summary, introduction, sections, ending, foreignFlags } = outline;
  const nameOf = (key: Key): string => {
    const { short, argument } = optionOf(key);
    return `${short && !foreignFlags ? `-${short}, ` : ''}${flagOf(key)}${argument ? ` ${argument}` : ''}`;
  };
  const options = Object.values(sections).flat();
  const width = Math.max(0, ...options.map((key) => nameOf(key).length)) + 3;
  const linesOf = (key: Key): string[] => {
    const { help, kind } = optionOf(key);
    const lines = help ? wrap(`${help}${kind.isList ? '; may be repeated' : ''}`, COLUMNS - width - 2) : [];
    return lines.map((line, at) => `  ${(at === 0 ? nameOf(key) : '').padEnd(width)}${line}`);
  };
  const lists = Object.entries(sections).map(([title, keys]) =>
    [`${title}:`, ...keys.flatMap(linesOf)].join('\n'),
  );
  const details = [introduction, ...lists, ending].filter(Boolean).join('\n\n');
  return { usage, summary, details, options, foreignFlags: foreignFlags ?? [] };
}

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)`, 'g')) ?? [];
}

export function showUsage({ usage }: Help): string {
  return `Usage: fredastaire ${usage}`;
}

export function showHelp(help: Help): string {
  return `${showUsage(help)}\n\n${help.summary}.\n\n${help.details}`;
}

/** The list of commands. */
export function showOverview(commands: Record<string, { help: Help }>): string {
  const rows = Object.entries(commands).map(([name, { help }]) => `  ${name.padEnd(10)}${help.summary}`);
  return `Usage: fredastaire <command> [options]

Commands:
${rows.join('\n')}

Options:
  -h, --help      Print this list. After a command, print that command's options
  -V, --version   Print the version`;
}

export const INIT_HELP = helpOf<never>({
  usage: 'init',
  summary: 'Set up the project in this folder',
  introduction: `It writes Mocha's configuration, a step file, a spec and a feature, and adds the test script and
the settings to package.json. It overwrites nothing and installs nothing. It prints what is left
for you to do.`,
  sections: {},
});

export const TEST_HELP = helpOf({
  usage: 'test [spec[:line]…] [options]',
  summary: "Run the tests with the project's Mocha",
  introduction: `Examples:
  fredastaire test features/cart.feature:12
  fredastaire test --tags "@api and not @slow" --workers 4 --report report.html`,
  sections: {
    'Choose tests': [
      'project',
      'tags',
      'grep',
      'fgrep',
      'invert',
      'failed',
      'shard',
      'timings',
      'list',
      'json',
    ],
    'Run them': [
      'workers',
      'watch',
      'bail',
      'retries',
      'repeat',
      'updateSnapshots',
      'timeout',
      'shuffle',
      'seed',
      'inspectBrk',
      'exit',
    ],
    'Load code': ['steps', 'independentSpecs', 'require', 'config', 'worldParameters', 'projects'],
    'Choose what fails the run': ['forbidFlaky', 'forbidWarnings', 'forbidOnly', 'forbidPending', 'allow'],
    'Show results': ['report', 'attachments', 'reporter', 'reporterOption', 'fullTrace'],
  },
  ending: 'Any other option goes to Mocha. To list those, run: npx mocha --help',
});

export const CHECK_HELP = helpOf({
  usage: 'check [spec…] [options]',
  summary: 'List undefined, ambiguous, replaced and unused steps',
  introduction: `It loads the project by Mocha's configuration, and runs no step, hook or test. For each undefined
step it prints a definition to paste. It exits 1 if a step is undefined or ambiguous.`,
  sections: {
    Options: ['strict', 'parallel', 'json', 'require', 'config', 'extension', 'ignore', 'recursive'],
  },
});

export const STEPS_HELP = helpOf({
  usage: 'steps [spec…] [options]',
  summary: 'List every step, with its place and its number of uses',
  introduction: "It loads the project by Mocha's configuration, and runs no step, hook or test.",
  sections: { Options: ['json', 'require', 'config', 'extension', 'ignore', 'recursive'] },
});

export const RUN_HELP = helpOf({
  usage: 'run [file…] [options]',
  summary: 'Run scripts of steps, without Mocha',
  introduction:
    'A script has one step on each line. With no file, or with -, it is read from standard input.',
  sections: { Options: ['require', 'set'] },
});

export const MERGE_HELP = helpOf({
  usage: 'merge a.html b.html… --report FILE',
  summary: 'Join the HTML reports of shards, or of a run and its rerun',
  introduction: `A report from "test --failed" counts as further attempts at the tests that it ran. The command
exits 1 if the joined run has failed or is incomplete, as when a project is missing.
With --project, only those projects must be there.`,
  sections: { Options: ['report', 'project'] },
});

export const CUCUMBER_HELP = helpOf({
  usage: 'cucumber [the arguments of cucumber-js]',
  summary: 'Run a cucumber-js project, with no edit',
  introduction: `It reads the project's cucumber-js configuration and profiles with the project's own
@cucumber/cucumber. It does not read .mocharc. An option that it cannot honour stops the run.`,
  sections: {
    'Choose tests, beside the options of cucumber-js': ['grep', 'fgrep', 'failed', 'list', 'json'],
    'Run them': ['workers', 'watch', 'watchFiles', 'watchIgnore', 'forbidFlaky', 'forbidWarnings'],
    'Show results': ['report', 'attachments', 'reporter'],
  },
  ending: 'To list the options of cucumber-js, run: npx cucumber-js --help',
  foreignFlags:
    `-c --config -f --format --format-options --i18n-keywords -i --import -l --loader --language -n --name
    --order -p --profile --parallel --plugin --plugin-options -r --require --require-module --retry --retry-tag-filter
    --shard -t --tags --world-parameters`.split(/\s+/),
});

export const LSP_HELP = helpOf({
  usage: 'lsp [spec…] [options]',
  summary: 'Start the language server, for an editor',
  introduction: `It speaks the Language Server Protocol on standard input and output. It loads the project to learn
its steps, and runs no step, hook or test.`,
  ending: `A cucumber-js project is loaded with the arguments and the loader of its script in package.json.
You can also give the flags of cucumber-js here. Each replaces the same flag of that script.`,
  sections: { Options: ['require', 'config', 'loadTimeout', 'stdio', 'clientProcessId'] },
});
