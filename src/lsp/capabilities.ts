// What the server offers, and the fields that it fills in, go by what the editor has announced.
import type {
  ClientCapabilities,
  Diagnostic,
  PublishDiagnosticsParams,
  ServerCapabilities,
} from 'vscode-languageserver';
import { featureCapabilities } from './feature-requests';
import { TextDocumentSyncKind } from './protocol';
import { STEP_CAPABILITIES } from './step-requests';

export function capabilitiesFor(client: ClientCapabilities): ServerCapabilities {
  const { textDocument, workspace } = client;
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    ...(workspace?.workspaceFolders && {
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    }),
    ...STEP_CAPABILITIES,
    // Each of our fixes is an edit. Any other editor takes only commands.
    ...(!textDocument?.codeAction?.codeActionLiteralSupport && { codeActionProvider: false }),
    ...(!textDocument?.rename?.prepareSupport && { renameProvider: true }),
    ...featureCapabilities(client),
  };
}

export function fitDiagnostics(
  { textDocument }: ClientCapabilities,
  { uri, version, diagnostics }: PublishDiagnosticsParams,
): PublishDiagnosticsParams {
  const { versionSupport, relatedInformation, tagSupport } = textDocument?.publishDiagnostics ?? {};
  const fit = (diagnostic: Diagnostic): Diagnostic => {
    const tags = diagnostic.tags?.filter((tag) => tagSupport?.valueSet?.includes(tag));
    return {
      ...diagnostic,
      tags: tags?.length ? tags : undefined,
      relatedInformation: relatedInformation ? diagnostic.relatedInformation : undefined,
    };
  };
  return { uri, version: versionSupport ? version : undefined, diagnostics: diagnostics.map(fit) };
}
