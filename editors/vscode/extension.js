const { existsSync } = require("node:fs");
const { join, resolve } = require("node:path");
const { window, workspace } = require("vscode");
const { LanguageClient, TransportKind } = require("vscode-languageclient/node");

let client;

/** The setting, or else the workspace's own Hamlet, or else the one on the path. */
function server() {
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const own = folders.map((folder) => join(folder, "node_modules", "hamlet-sim", "dist", "hamlet.js")).find(existsSync);
  const given = workspace.getConfiguration("hamlet").get("path") || own || "hamlet";
  const path = /[\\/]/.test(given) ? resolve(folders[0] ?? "", given) : given;
  const common = { args: ["lsp"], transport: TransportKind.stdio };
  if (path.endsWith(".js")) return { ...common, command: "node", args: [path, "lsp"] };
  // On Windows, npm installs a command as a batch file, which only a shell can start.
  if (process.platform !== "win32") return { ...common, command: path };
  return { ...common, command: path.includes(" ") ? `"${path}"` : path, options: { shell: true } };
}

async function restart() {
  await deactivate();
  if (!workspace.isTrusted) return;
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "hamlet" }));
  client = new LanguageClient("hamlet", "Hamlet", server(), { documentSelector });
  try {
    await client.start();
  } catch {
    window.showErrorMessage(
      "Hamlet did not start. Install the hamlet-sim package, or give its place in the setting hamlet.path.",
    );
  }
}

function activate({ subscriptions }) {
  subscriptions.push(
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("hamlet") && restart()),
  );
  return restart();
}

async function deactivate() {
  if (client?.isRunning()) await client.stop();
}

module.exports = { activate, deactivate };
