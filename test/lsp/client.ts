import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { vi } from "vitest";
import { createProtocolConnection } from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { command } from "../support/scenario.js";

/** An editor's end of the protocol, with the built command at the other. */
export async function startServer(initializationOptions = { checkSeconds: 3600 }) {
  const child = spawn(process.execPath, [command, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const published = new Map();
  const messages = [];
  const open = new Map();
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    published.set(uri, diagnostics),
  );
  connection.onNotification("window/showMessage", ({ message }) => messages.push(message));
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: null,
    capabilities: {},
    initializationOptions,
  });
  await connection.sendNotification("initialized", {});
  let version = 0;

  /** The files of one folder. In a text that is opened, `‸` marks the cursor. */
  function editor(folder) {
    const uriOf = (name) => (name.startsWith("untitled:") ? name : pathToFileURL(join(folder, name)).href);
    const documentOf = (uri) =>
      TextDocument.create(uri, "hamlet", 0, open.get(uri) ?? readFileSync(fileURLToPath(uri), "utf8"));
    const nameOf = (uri) => relative(folder, fileURLToPath(uri));
    return {
      open(name, marked) {
        const [uri, text] = [uriOf(name), marked.replace("‸", "")];
        const textDocument = { uri, languageId: "hamlet", version: ++version, text };
        published.delete(uri);
        if (open.has(uri))
          connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
        else connection.sendNotification("textDocument/didOpen", { textDocument });
        open.set(uri, text);
        const position = documentOf(uri).positionAt(marked.indexOf("‸"));
        return (method, rest = {}) =>
          connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position, ...rest });
      },
      type(name, range, text) {
        const textDocument = { uri: uriOf(name), version: ++version };
        connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ range, text }] });
      },
      /** Waits until the file's diagnostics pass `check`. */
      diagnostics: (name, check) =>
        vi.waitFor(() => check(published.get(uriOf(name))), { timeout: 300_000, interval: 20 }),
      placeOf: ({ uri, range }) => `${nameOf(uri)}:${range.start.line + 1}:${documentOf(uri).getText(range)}`,
      applied: ({ changes }) =>
        Object.fromEntries(
          Object.entries(changes).map(([uri, edits]) => [nameOf(uri), TextDocument.applyEdits(documentOf(uri), edits)]),
        ),
    };
  }

  function closeAll() {
    for (const uri of open.keys()) connection.sendNotification("textDocument/didClose", { textDocument: { uri } });
    open.clear();
    messages.length = 0;
  }

  async function stop() {
    await connection.sendRequest("shutdown");
    connection.sendNotification("exit");
    const [status] = await once(child, "exit");
    connection.dispose();
    return status;
  }

  return { editor, closeAll, messages, stop };
}
