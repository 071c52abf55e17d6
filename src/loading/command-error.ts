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
