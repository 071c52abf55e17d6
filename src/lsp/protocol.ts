// All that the server takes from libraries. The build minifies this file apart from the rest.
export { eastAsianWidth } from 'get-east-asian-width';
export { TextDocument } from 'vscode-languageserver-textdocument';
export {
  CompletionItemKind,
  createConnection,
  DiagnosticSeverity,
  DiagnosticTag,
  DidChangeWatchedFilesNotification,
  DocumentFormattingRequest,
  DocumentSymbolRequest,
  InsertTextFormat,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  SemanticTokensBuilder,
  ShowMessageNotification,
  SymbolKind,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
