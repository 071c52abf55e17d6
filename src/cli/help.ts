// What --help prints. Lines stay within 100 columns.

export interface Help {
  /** The command's name and arguments. */
  usage: string;
  /** One line, for the list of commands. */
  summary: string;
  details: string;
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

export const INIT_HELP: Help = {
  usage: 'init',
  summary: 'Set up the project in this folder',
  details: `It writes Mocha's configuration, a step file, a spec and a feature, and adds the test script and
the settings to package.json. It overwrites nothing and installs nothing. It prints what is left
for you to do.`,
};

export const TEST_HELP: Help = {
  usage: 'test [spec[:line]…] [options]',
  summary: "Run the tests with the project's Mocha",
  details: `Examples:
  fredastaire test features/cart.feature:12
  fredastaire test --tags '@api and not @slow' --workers 4 --report report.html

Choose tests:
  --tags EXPRESSION         Keep the tests whose tags match
  -g, --grep PATTERN        Keep the tests whose full title matches a regular expression
  -f, --fgrep TEXT          Keep the tests whose full title contains a text
  -i, --invert              Keep the tests that --grep or --fgrep would leave out
  --failed                  Run the tests that failed or did not run last time
  --shard N/COUNT           Keep one of several parts of the tests
  --timings FILE            Make shards take equal time, going by an earlier HTML report
  --list                    Print the chosen tests, and run nothing
  --json                    With --list, print JSON

Run them:
  --workers N|50%           Run in N processes, or in one for each of that share of the cores
  -w, --watch               Run again when a file changes
  -b, --bail                Stop at the first failure
  --retries N               Try a failed test again, up to N times
  -t, --timeout MS          Fail a test, hook or step that takes longer (default: 2000; 0: never)
  --shuffle                 Run suites and scenarios in a random order
  --seed NUMBER             Repeat a shuffled order, or a property's values
  --inspect-brk             Wait for a debugger
  --exit                    End the process after the tests, even if something is still open

Load code:
  --steps GLOB              Load step files; may be repeated
  -r, --require FILE        Load a file or package first; may be repeated
  --config FILE             Use this Mocha configuration
  --world-parameters JSON   Give parameters to a cucumber-js World

Fail the run:
  --forbid-flaky            If a test passes only on a retry
  --forbid-warnings         If there is a warning
  --forbid-only             If a test or suite has .only
  --forbid-pending          If a test is skipped
  --allow CODE              Not for this mistake, such as UNHANDLED_REJECTION; may be repeated

Show results:
  --report FILE             Write a report; may be repeated. The ending sets the format: .html,
                            .xml (JUnit), .json (Cucumber JSON) or .ndjson (Cucumber Messages)
  --attachments FOLDER      Keep attachments there (default: test-results)
  -R, --reporter NAME       Print with another Mocha reporter
  -O, --reporter-option X   steps=false hides the steps; progress=false hides the live lines
  --full-trace              Keep the frames of Mocha, Node and fredastaire in stacks

Any other option goes to Mocha. To list those, run: npx mocha --help`,
};

const LOADING_OPTIONS = `  -r, --require FILE   Load a step file or a loader; may be repeated
  --config FILE        Use this Mocha configuration
  --extension ENDING   Look for specs with this ending; may be repeated
  --ignore GLOB        Leave these specs out; may be repeated
  --recursive          Look for specs in subfolders too`;

export const CHECK_HELP: Help = {
  usage: 'check [spec…] [options]',
  summary: 'List undefined, ambiguous, replaced and unused steps',
  details: `It loads the project by Mocha's configuration, and runs no step, hook or test. For each undefined
step it prints a definition to paste. It exits 1 if a step is undefined or ambiguous.

Options:
  --strict             Fail on unused steps too
  --parallel           Also find the steps that a worker of Mocha's --parallel would lack
  --json               Print JSON
${LOADING_OPTIONS}`,
};

export const STEPS_HELP: Help = {
  usage: 'steps [spec…] [options]',
  summary: 'List every step, with its place and its number of uses',
  details: `It loads the project by Mocha's configuration, and runs no step, hook or test.

Options:
  --json               Print JSON
${LOADING_OPTIONS}`,
};

export const RUN_HELP: Help = {
  usage: 'run [file…] [options]',
  summary: 'Run scripts of steps, without Mocha',
  details: `A script has one step on each line. With no file, or with -, it is read from standard input.

Options:
  -r, --require FILE   Load a step file or a loader; may be repeated
  --set NAME=value     Fill <NAME> in the script, and set it on the world; may be repeated`,
};

export const MERGE_HELP: Help = {
  usage: 'merge a.html b.html… --report FILE',
  summary: 'Join the HTML reports of shards, or of a run and its rerun',
  details: `A report from "test --failed" counts as further attempts at the tests that it ran. The command
exits 1 if the joined run has failed or is incomplete.

Options:
  --report FILE   Write a report; may be repeated. The ending sets the format: .html, .xml (JUnit),
                  .json (Cucumber JSON) or .ndjson (Cucumber Messages)`,
};

export const CUCUMBER_HELP: Help = {
  usage: 'cucumber [the arguments of cucumber-js]',
  summary: 'Run a cucumber-js project, with no edit',
  details: `It reads the project's cucumber-js configuration and profiles with the project's own
@cucumber/cucumber. It does not read .mocharc. An option that it cannot honour stops the run.

Options beside those of cucumber-js:
  --failed        Run the scenarios that failed or did not run last time
  --watch         Run again when a file changes
  --list          Print the chosen scenarios, and run nothing
  --report FILE   Write a report: .html, .xml, .json or .ndjson; may be repeated

To list the options of cucumber-js, run: npx cucumber-js --help`,
};

export const LSP_HELP: Help = {
  usage: 'lsp [spec…] [options]',
  summary: 'Start the language server, for an editor',
  details: `It speaks the Language Server Protocol on standard input and output. It loads the project to learn
its steps, and runs no step, hook or test.

Options:
  -r, --require FILE       Load a step file or a loader; may be repeated
  --config FILE            Use this Mocha configuration
  --load-timeout SECONDS   Give up on a load that takes longer (default: 60)
  --stdio                  Changes nothing. It is accepted because many editors pass it`,
};
