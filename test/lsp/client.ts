// An editor, as far as the tests need one. The benchmark uses it too.
import type { ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  createMessageConnection,
  type ClientCapabilities,
  type Diagnostic,
  type MessageConnection,
} from 'vscode-languageserver/node';

/* eslint-disable @typescript-eslint/no-explicit-any */

/** What most editors announce. */
export const EDITOR: ClientCapabilities = {
  textDocument: {
    publishDiagnostics: { versionSupport: true, relatedInformation: true, tagSupport: { valueSet: [1, 2] } },
    hover: { contentFormat: ['markdown', 'plaintext'] },
    rename: { prepareSupport: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    semanticTokens: {
      requests: { full: true },
      formats: ['relative'],
      tokenTypes: ['comment', 'decorator', 'keyword', 'parameter', 'string', 'variable'],
      tokenModifiers: [],
    },
  },
};

export class Client {
  readonly connection: MessageConnection;
  readonly ended: Promise<number | null>;
  /** What the server has asked of the editor, and what it has written that is no message. */
  readonly asked: [string, any][] = [];
  readonly complaints: string[] = [];
  /** The messages that it has shown to the user. */
  readonly shown: string[] = [];
  /** What it has answered to `initialize`. */
  offers: any;
  private readonly documents = new Map<string, { text: string; version: number }>();
  readonly published = new Map<string, { version?: number; diagnostics: Diagnostic[] }>();
  private wakers: (() => void)[] = [];

  constructor(
    readonly server: ChildProcess,
    readonly folder: string,
  ) {
    this.connection = createMessageConnection(server.stdout!, server.stdin!);
    this.connection.onRequest((method, params) => void this.asked.push([method, params]));
    this.connection.onError(([error]) => this.complaints.push(String(error)));
    this.connection.onNotification('window/logMessage', ({ message }) => void this.complaints.push(message));
    this.connection.onNotification('window/showMessage', ({ message }) => void this.shown.push(message));
    this.connection.onNotification('textDocument/publishDiagnostics', (params) => {
      this.published.set(this.nameOf(params.uri), params);
      for (const wake of this.wakers.splice(0)) wake();
    });
    server.stderr?.on('data', (text) => this.complaints.push(String(text)));
    this.ended = new Promise((resolve) => server.on('close', resolve));
    // A request to a server that has ended then fails at once.
    void this.ended.then(() => this.connection.dispose());
    this.connection.listen();
  }

  /** @param more is added to `announced` */
  async initialize(more: ClientCapabilities = {}, announced = EDITOR): Promise<any> {
    const textDocument = { ...announced.textDocument, ...more.textDocument };
    const capabilities = { ...announced, ...more, textDocument };
    const workspaceFolders = [{ name: '', uri: this.uriOf('') }];
    const result = await this.connection.sendRequest('initialize', {
      processId: null,
      capabilities,
      workspaceFolders,
    });
    this.offers = (result as any).capabilities;
    await this.connection.sendNotification('initialized', {});
    return result;
  }

  uriOf(name: string): string {
    return pathToFileURL(path.join(this.folder, name)).href;
  }

  nameOf(uri: string): string {
    return path.relative(this.folder, fileURLToPath(uri));
  }

  textOf(name: string): string {
    return this.documents.get(name)?.text ?? fs.readFileSync(path.join(this.folder, name), 'utf8');
  }

  /** Opens a file, or gives an open one another text. */
  type(name: string, text = this.textOf(name)): void {
    const version = (this.documents.get(name)?.version ?? 0) + 1;
    const uri = this.uriOf(name);
    this.documents.set(name, { text, version });
    if (version === 1) {
      this.notify('textDocument/didOpen', { textDocument: { uri, version, text, languageId: '' } });
    } else {
      this.notify('textDocument/didChange', { textDocument: { uri, version }, contentChanges: [{ text }] });
    }
  }

  save(name: string, text: string): void {
    this.type(name, text);
    fs.writeFileSync(path.join(this.folder, name), text);
    this.notify('textDocument/didSave', { textDocument: { uri: this.uriOf(name) } });
  }

  close(name: string): void {
    this.documents.delete(name);
    this.published.delete(name);
    this.notify('textDocument/didClose', { textDocument: { uri: this.uriOf(name) } });
  }

  notify(method: string, params: object): void {
    void this.connection.sendNotification(method, params);
  }

  /** A request about a file, with the cursor at the end of the first `after` in it. */
  ask(method: string, name: string, after = '', more = {}): Promise<any> {
    const text = this.textOf(name);
    if (!text.includes(after)) throw new Error(`${name} has no "${after}".`);
    const lines = text.slice(0, text.indexOf(after) + after.length).split('\n');
    const position = { line: lines.length - 1, character: lines.at(-1)!.length };
    const params = {
      textDocument: { uri: this.uriOf(name) },
      position,
      range: { start: position, end: position },
    };
    return this.connection.sendRequest(`textDocument/${method}`, { ...params, ...more });
  }

  /** Waits for diagnostics of the file's present text that are as expected. */
  async diagnostics(
    name: string,
    isExpected: (found: Diagnostic[]) => unknown = () => true,
  ): Promise<Diagnostic[]> {
    for (;;) {
      const latest = this.published.get(name);
      const isCurrent = latest && (latest.version ?? undefined) === this.documents.get(name)?.version;
      if (isCurrent && isExpected(latest.diagnostics)) return latest.diagnostics;
      await new Promise<void>((resolve, reject) => {
        const state = JSON.stringify([latest, this.complaints]);
        const timer = setTimeout(
          () => reject(new Error(`The diagnostics of ${name} stayed ${state}`)),
          50_000,
        );
        this.wakers.push(() => resolve(clearTimeout(timer)));
      });
    }
  }

  async stop(): Promise<number | null> {
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    return this.ended;
  }
}
