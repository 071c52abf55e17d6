export const USAGE = `Usage:
  fredastaire init                                Set up the project in this folder
  fredastaire test [spec[:line]…]                 Run the tests with the project's Mocha
  fredastaire check [spec…] [--strict] [--json]   List undefined, ambiguous, replaced and unused steps
  fredastaire steps [spec…] [--json]              List every step, its place and its uses
  fredastaire run [file…] --require steps.js      Run scripts, or standard input
  fredastaire merge a.html… --report FILE         Join the reports of shards

Options of test, which passes any other to Mocha:
  --failed                  Run what failed last time
  --watch                   Run again when a file changes
  --tags EXPRESSION         Keep the tests whose tags match, such as '@api and not @slow'
  --shard N/COUNT           Keep one of several even sets of files
  --shuffle                 Run suites and scenarios in a random order
  --seed NUMBER             Repeat a shuffled order, or a property's values
  --forbid-warnings         Fail the run on a warning
  --steps GLOB              Load step files; may be repeated
  --report FILE             Write a report: .html, .xml or .ndjson; may be repeated
  --attachments FOLDER      Keep attachments there, and not in test-results
  --world-parameters JSON   Give parameters to a cucumber-js World

Other options:
  -r, --require FILE        Load a step file or a loader; may be repeated
  --strict                  check: fail on unused steps too
  --json                    check, steps: print JSON
  --set NAME=value          run: fill <NAME>, and set it on the world; may be repeated
  -h, --help                Print this
  -V, --version             Print the version

check and steps read Mocha's configuration, and take its --config, --extension, --ignore and --recursive.
check takes --parallel too.`;

const COLOURS = { red: 31, green: 32, yellow: 33, grey: 90 };

export function paint(stream: { isTTY?: boolean }, colour: keyof typeof COLOURS, text: string): string {
  const wanted = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return wanted ? `\u001b[${COLOURS[colour]}m${text}\u001b[0m` : text;
}
