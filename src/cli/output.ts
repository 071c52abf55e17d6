export const USAGE = `Usage:
  fredastaire check [spec…] [--strict] [--json]   List undefined, ambiguous, replaced and unused steps
  fredastaire steps [spec…] [--json]              List every step, its place and its uses
  fredastaire run [file…] --require steps.js      Run scripts, or standard input

Options:
  -r, --require FILE   Load a step file or a loader; may be repeated
  --strict             check: fail on unused steps too
  --json               check, steps: print JSON
  --set NAME=value     run: fill <NAME>, and set it on the world; may be repeated
  -h, --help           Print this
  -V, --version        Print the version

check and steps read Mocha's configuration, and take its --config, --extension, --ignore and --recursive.`;

/** A failure of the command itself, shown as one line. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode: number,
    readonly showsUsage = false,
  ) {
    super(message);
  }
}

const COLOURS = { red: 31, green: 32, yellow: 33, grey: 90 };

export function paint(stream: { isTTY?: boolean }, colour: keyof typeof COLOURS, text: string): string {
  const wanted = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return wanted ? `\u001b[${COLOURS[colour]}m${text}\u001b[0m` : text;
}
