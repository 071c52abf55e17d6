// The requests that the server answers only for features.
import type {
  ClientCapabilities,
  Connection,
  ServerCapabilities,
  TextDocumentIdentifier,
} from 'vscode-languageserver';
import { isFeatureFile } from '../gherkin/file-names';
import { readFeatureLines, type FeatureLine } from '../inspect/editing/feature-lines';
import { coloursOf, TOKEN_TYPES } from './colours';
import { outlineOf } from './outline';
import { fileOf } from './paths';
import { DocumentFormattingRequest, DocumentSymbolRequest } from './protocol';
import { alignTables } from './tables';
import type { Workspace } from './workspace';

const documentSelector = [{ pattern: '**/*.feature' }, { pattern: '**/*.feature.md' }];

/** Where the editor allows it, these are registered only for features, so that code keeps the editor's own support. */
export function featureCapabilities({ textDocument }: ClientCapabilities): ServerCapabilities {
  return {
    documentFormattingProvider: !textDocument?.formatting?.dynamicRegistration,
    documentSymbolProvider: !textDocument?.documentSymbol?.dynamicRegistration,
    semanticTokensProvider: {
      documentSelector,
      legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [] },
      full: true,
    },
  };
}

export function registerForFeatures({ client }: Connection, { textDocument }: ClientCapabilities): void {
  if (textDocument?.formatting?.dynamicRegistration) {
    void client.register(DocumentFormattingRequest.type, { documentSelector });
  }
  if (textDocument?.documentSymbol?.dynamicRegistration) {
    void client.register(DocumentSymbolRequest.type, { documentSelector });
  }
}

export function answerForFeatures(connection: Connection, workspace: Workspace): void {
  const linesOf = ({ uri }: TextDocumentIdentifier): FeatureLine[] => {
    const file = fileOf(uri);
    const document = isFeatureFile(file) ? workspace.documentOf(file) : undefined;
    return document ? readFeatureLines(file, document.getText(), workspace.ownProject(file)?.language) : [];
  };
  connection.onDocumentSymbol(({ textDocument }) => outlineOf(linesOf(textDocument)));
  connection.onDocumentFormatting(({ textDocument }) => alignTables(linesOf(textDocument)));
  connection.languages.semanticTokens.on(async ({ textDocument }) => {
    const file = fileOf(textDocument.uri);
    const lines = linesOf(textDocument);
    // Keywords get their colour at once. The editor is told to ask again when the project has loaded.
    const project = lines.length > 0 ? workspace.ownProject(file) : undefined;
    return coloursOf(lines, (project?.hasSteps && (await project.ask('values', file))) || []);
  });
}
