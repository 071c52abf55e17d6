// Source text for projects in which an error is uncaught.

/** An application that only logs such errors. */
export const LOGS = "process.on('uncaughtException', () => {});";

/** Throws from a timer, and waits until that has happened. */
export const THROWS =
  "setTimeout(() => { throw new Error('crashed'); }); await new Promise((go) => setTimeout(go, 50));";
