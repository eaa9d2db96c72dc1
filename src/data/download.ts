import { setTimeout as pause } from "node:timers/promises";
import { fail, HamletError } from "../language/problem.js";
import { requireWithinLimit } from "./limits.js";

export interface Patience {
  readonly attempts: number;
  /** Milliseconds without a byte, for one whole attempt, and before the second attempt. */
  readonly silence: number;
  readonly total: number;
  readonly delay: number;
}

const usualPatience: Patience = { attempts: 3, silence: 15_000, total: 300_000, delay: 500 };
const mostRedirects = 10;

export const byHand = "Download it yourself into a folder that HAMLET_DATA names; any file name will do.";

/** Plain http is for a server on this machine only. */
export function isSecure({ protocol, hostname }: URL): boolean {
  return protocol === "https:" || (protocol === "http:" && isLoopback(hostname));
}

function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

/** An address for messages, without the password or key that it may carry. */
export function shown(address: URL): string {
  return `${address.protocol}//${address.host}${address.pathname}`;
}

export function mayRedirect(from: URL, to: URL): boolean {
  return isSecure(to) && (isLoopback(from.hostname) || !isLoopback(to.hostname));
}

async function follow(address: URL, signal: AbortSignal): Promise<Response> {
  let current = address;
  for (let redirects = 0; redirects <= mostRedirects; redirects++) {
    const response = await fetch(current, { signal, redirect: "manual" });
    const target = response.headers.get("location");
    if (response.status < 300 || response.status > 399 || target === null) return response;
    await response.body?.cancel();
    const next = new URL(target, current);
    if (!mayRedirect(current, next))
      fail("H504", `${shown(address)} redirects to ${shown(next)}, which is not a public https address.`, byHand);
    current = next;
  }
  return fail("H504", `${shown(address)} redirects more than ${mostRedirects} times.`, byHand);
}

async function attempt(address: URL, { silence, total }: Patience): Promise<Uint8Array> {
  const controller = new AbortController();
  const giveUp = () => controller.abort(new Error("the server took too long"));
  const [quiet, overall] = [setTimeout(giveUp, silence), setTimeout(giveUp, total)];
  try {
    const { ok, status, headers, body } = await follow(address, controller.signal);
    if (status >= 500 || status === 408 || status === 429) throw new Error(`the server answered ${status}`);
    if (!ok || !body)
      return fail(
        "H504",
        `${shown(address)} could not be downloaded: the server answered ${status}.`,
        `Check the address. ${byHand}`,
      );
    requireWithinLimit(shown(address), Number(headers.get("content-length")), "byte");
    const reader = body.getReader();
    const chunks: Uint8Array[] = [];
    let size = 0;
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      quiet.refresh();
      size += part.value.length;
      requireWithinLimit(shown(address), size, "byte");
      chunks.push(part.value);
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(quiet);
    clearTimeout(overall);
    controller.abort();
  }
}

function reason(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return (error.cause instanceof Error && error.cause.message) || error.message;
}

/** Tries again after a failure that may pass: a lost connection, silence or a busy server. */
export async function download(address: URL, patience = usualPatience): Promise<Uint8Array> {
  for (let tries = 1; ; tries++) {
    try {
      return await attempt(address, patience);
    } catch (error) {
      if (error instanceof HamletError) throw error;
      if (tries >= patience.attempts)
        fail("H504", `${shown(address)} could not be downloaded in ${tries} attempts: ${reason(error)}.`, byHand);
      await pause(patience.delay * tries);
    }
  }
}
