// The seam between the platforms, for the build and for the check of imports. Files are named without their endings.

export const BROWSER_ENTRY = 'src/browser/index';

/** For each file that needs Node, the file that takes its place in a browser. */
export const BROWSER_SIDE: Record<string, string> = {
  'steps/platform': 'src/browser/platform/index',
  'steps/user-files': 'src/browser/platform/user-files',
  'src/bind': 'src/browser/bind',
  'steps/running/signals': 'src/browser/substitutes/process',
  'steps/running/worker-number': 'src/browser/substitutes/process',
  'src/run/attachments': 'src/browser/substitutes/files',
  'src/serve/serve': 'src/browser/substitutes/process',
  'src/snapshots/match-snapshot': 'src/browser/substitutes/files',
  'src/tables/files': 'src/browser/substitutes/files',
  'steps/libraries': 'src/browser/substitutes/libraries',
  'src/tables/fast-check': 'src/browser/substitutes/libraries',
  'src/settings/settings': 'src/browser/substitutes/settings',
};
