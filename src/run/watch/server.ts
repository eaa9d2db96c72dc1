import { createHash } from "node:crypto";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fail } from "../../language/problem.js";
import { systemReason } from "../../language/system.js";
import { isInside } from "../project/file.js";

const host = "127.0.0.1";
const eventsPath = "/.events";

/** Reloads the page after each run, or lays the errors over it. */
const script = `
const box = document.body.appendChild(document.createElement("pre"));
box.style.cssText = "position:fixed;inset:auto 0 0;margin:0;padding:1em;max-height:50vh;overflow:auto;background:#3b0d0d;color:#fff;display:none";
const shown = document.currentScript.dataset.run;
new EventSource("${eventsPath}").onmessage = ({ data }) => {
  const { run, errors } = JSON.parse(data);
  if (String(run) !== shown) location.reload();
  box.textContent = errors;
  box.style.display = errors ? "block" : "none";
};`;

const policy =
  "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; form-action 'none'";
const livePolicy = `${policy}; connect-src 'self'; script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;
const types = new Map([
  [".html", "text/html; charset=utf-8"],
  [".svg", "image/svg+xml"],
  [".png", "image/png"],
  [".md", "text/plain; charset=utf-8"],
]);
const placeholder =
  '<!doctype html><meta charset="utf-8"><title>Hamlet</title><body><p>There is no report yet.</p></body>';

/** What the pages show. */
export interface Site {
  /** The output folder, once it is known. */
  readonly folder?: string;
  /** The report that `/` leads to, when there is no index. */
  readonly only?: string;
  readonly errors: string;
}

/** Serves the output folder to this machine alone. The script is added on the way out, never on the disk. */
export class LiveServer {
  private site: Site = { errors: "" };
  private run = Date.now();
  private readonly listeners = new Set<ServerResponse>();
  private readonly server = createServer((request, response) => this.answer(request, response));

  /** Gives the address. With port 0 the system picks one. */
  listen(port: number): Promise<string> {
    return new Promise<void>((resolve, reject) => this.server.once("error", reject).listen(port, host, resolve)).then(
      () => `http://${host}:${(this.server.address() as AddressInfo).port}/`,
      (error) => {
        const reason = error.code === "EADDRINUSE" ? "it is in use" : systemReason(error);
        return fail("H701", `The page cannot be served on port ${port}: ${reason}.`, "Choose another with `--port`.");
      },
    );
  }

  show(site: Site): void {
    this.site = site;
    this.run++;
    for (const listener of this.listeners) this.tell(listener);
  }

  close(): Promise<void> {
    const closed = new Promise<void>((resolve) => this.server.close(() => resolve()));
    this.server.closeAllConnections();
    return closed;
  }

  private tell(listener: ServerResponse): void {
    listener.write(`data: ${JSON.stringify({ run: this.run, errors: this.site.errors })}\n\n`);
  }

  /** Nothing hidden, and nothing that a link takes out of the folder. */
  private read(path: string): Buffer | undefined {
    try {
      const parts = decodeURIComponent(path).split(/[/\\]/);
      if (this.site.folder === undefined || parts.some((part) => part.startsWith("."))) return undefined;
      const file = realpathSync(join(this.site.folder, ...parts));
      return isInside(realpathSync(this.site.folder), file) && statSync(file).isFile() ? readFileSync(file) : undefined;
    } catch {
      return undefined;
    }
  }

  private live(page: string): string {
    const bare = page.replace(/<meta http-equiv="Content-Security-Policy"[^>]*>/, "");
    return `${bare}<script data-run="${this.run}">${script}</script>`;
  }

  private answer({ method, url = "/", headers }: IncomingMessage, response: ServerResponse): void {
    const [path] = url.split("?");
    const { only } = this.site;
    response.setHeader("Cache-Control", "no-store").setHeader("X-Content-Type-Options", "nosniff");
    // A page elsewhere could give its own name this machine's address.
    if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(headers.host ?? "")) response.writeHead(403).end();
    else if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
    else if (path === eventsPath) {
      this.listeners.add(response.writeHead(200, { "Content-Type": "text/event-stream" }));
      response.on("close", () => this.listeners.delete(response));
      this.tell(response);
    } else if (path === "/" && only !== undefined)
      response.writeHead(302, { Location: `/${encodeURIComponent(only)}/index.html` }).end();
    else this.serve(path.endsWith("/") ? `${path}index.html` : path, response);
  }

  private serve(path: string, response: ServerResponse): void {
    const type = types.get(extname(path));
    const content = type === undefined ? undefined : this.read(path);
    if (extname(path) === ".html")
      response
        .writeHead(content || path === "/index.html" ? 200 : 404, {
          "Content-Type": type,
          "Content-Security-Policy": livePolicy,
        })
        .end(this.live(content?.toString() ?? placeholder));
    else if (content) response.writeHead(200, { "Content-Type": type, "Content-Security-Policy": policy }).end(content);
    else response.writeHead(404).end();
  }
}
