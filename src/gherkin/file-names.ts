export function isFeatureFile(file: string | null | undefined): boolean {
  return /\.feature(\.md)?$/i.test(file ?? '');
}

/** Of a feature's file. */
export function isMarkdown(file: string): boolean {
  return /\.md$/i.test(file);
}
