import {
  createConnection,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  TextDocuments,
  type TextEdit,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { formatScenario } from "../language/format/index.js";
import { version } from "../scenario/installation.js";
import { Checking } from "./checking.js";
import { completionsAt } from "./completion.js";
import { Reporter } from "./diagnostics.js";
import { hoverAt } from "./hover.js";
import { type Cursor, definitionsAt, referencesAt } from "./navigation.js";
import { outlineOf } from "./outline.js";
import { readerOf } from "./paths.js";
import { unitsOf } from "./recovery.js";
import { renameAt, renameableAt } from "./rename.js";
import { offsetOf, pathOf, rangeOf, Workspace } from "./workspace.js";

const capabilities: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  hoverProvider: true,
  completionProvider: { triggerCharacters: ["."] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  documentFormattingProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** One edit over the lines that differ, so that the cursor and marks elsewhere stay where they are. */
function formattingOf(document: TextDocument): TextEdit[] {
  const [before, after] = [document.getText(), formatScenario(document.getText()).text].map((text) =>
    text.split(/(?<=\n)/),
  );
  let first = 0;
  for (; before.length > 0 && before.at(-1) === after.at(-1); after.pop()) before.pop();
  while (first < before.length && before[first] === after[first]) first++;
  const [start, end] = [before.slice(0, first), before].map((lines) => document.positionAt(lines.join("").length));
  return first === before.length && first === after.length
    ? []
    : [{ range: { start, end }, newText: after.slice(first).join("") }];
}

/** Serves one editor over standard input and output, until it leaves. */
export function serve(): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const workspace = new Workspace(() => documents.all());
  const checking = new Checking();
  const reporter = new Reporter(
    workspace,
    checking,
    (uri) => documents.get(uri),
    (params) => void connection.sendDiagnostics(params),
  );

  const atCursor =
    <Params extends TextDocumentPositionParams, Result>(answer: (cursor: Cursor, params: Params) => Result) =>
    (params: Params) => {
      const source = workspace.source(pathOf(params.textDocument.uri));
      return source ? answer({ workspace, source, offset: offsetOf(source, params.position) }, params) : null;
    };

  connection.onInitialize(({ workspaceFolders, rootUri, initializationOptions, capabilities: client }) => {
    workspace.folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
    if (initializationOptions?.checkSeconds > 0) checking.patience = Math.min(initializationOptions.checkSeconds, 3600);
    if (client.workspace?.workspaceFolders)
      connection.onInitialized(() =>
        connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
          const kept = workspace.folders.filter((folder) => !removed.some(({ uri }) => pathOf(uri) === folder));
          workspace.folders = [...kept, ...added.map(({ uri }) => pathOf(uri))];
        }),
      );
    return { capabilities, serverInfo: { name: "hamlet", version } };
  });
  documents.onDidChangeContent(({ document }) => reporter.changed(document.uri));
  documents.onDidClose(({ document }) => reporter.changed(document.uri));
  connection.onHover(atCursor(hoverAt));
  connection.onCompletion(atCursor(completionsAt));
  connection.onDefinition(atCursor(definitionsAt));
  connection.onReferences(atCursor((cursor, { context }) => referencesAt(cursor, context.includeDeclaration)));
  connection.onPrepareRename(atCursor((cursor) => rangeOf(renameableAt(cursor).span)));
  connection.onRenameRequest(
    atCursor(async (cursor, { newName }) => {
      const { edit, note } = await renameAt(cursor, newName, checking);
      if (note)
        void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Info, message: note });
      return edit;
    }),
  );
  connection.onDocumentSymbol(({ textDocument }) => {
    const source = workspace.source(pathOf(textDocument.uri));
    return source
      ? outlineOf({ declarations: unitsOf(source, readerOf(workspace.unsaved())).units[0].declarations })
      : null;
  });
  connection.onDocumentFormatting(({ textDocument }) => {
    const document = documents.get(textDocument.uri);
    return document ? formattingOf(document) : null;
  });
  documents.listen(connection);
  connection.listen();
}
