import { readdirSync, readFileSync, rmSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import type { Backend } from "../../engine/index.js";
import type { Task } from "../../experiments/task.js";
import type { Problem } from "../../language/problem.js";
import type { Cache } from "../cache.js";
import type { Range } from "../ranges.js";

/** One job array's orders. They are written before it is submitted, so that no job is ever unaccounted for. */
export interface Batch {
  readonly id: string;
  /** The items of each element. */
  readonly parts: readonly (readonly Range[])[];
  /** How often these items have been submitted before. */
  readonly attempt: number;
  readonly task: Omit<Task, "work"> & { readonly work: string };
  readonly backend: Backend;
  readonly threads: number;
}

const linesOfLog = 20;

/** The folder in the cache through which a run and one task's jobs speak. Each file has one writer, and needs no lock. */
export class BatchFolder {
  constructor(
    private readonly cache: Cache,
    private readonly key: string,
  ) {}

  path(file = ""): string {
    return this.cache.path(this.name(file));
  }

  read(id: string): Batch | undefined {
    return this.load(`${id}.bin`);
  }

  all(): Batch[] {
    return this.files().flatMap((file) => (/^[\da-f]{16}\.bin$/.test(file) && this.load<Batch>(file)) || []);
  }

  /** Whether it could be written. */
  write(batch: Batch): boolean {
    return this.cache.write(this.name(`${batch.id}.bin`), serialize(batch));
  }

  /** A fault of the scenario's, which no second try would mend. */
  problem(id: string, index: number): Problem | undefined {
    return this.load(`${id}-${index}.bin`);
  }

  writeProblem(id: string, index: number, problem: Problem): void {
    this.cache.write(this.name(`${id}-${index}.bin`), serialize(problem));
  }

  /** The end of a job's log, if it left one. */
  log(id: string, index: number): string | undefined {
    try {
      const lines = readFileSync(this.path(`${id}-${index}.log`), "utf8")
        .split("\n")
        .filter(Boolean);
      return lines
        .slice(-linesOfLog)
        .map((line) => `    ${line.slice(0, 300)}`)
        .join("\n");
    } catch {
      return undefined;
    }
  }

  remove(ids: readonly string[], { logs }: { logs: boolean }): void {
    for (const file of this.files()) {
      const [, id, ending] = /^([\da-f]{16})(?:-\d+)?\.(bin|log)$/.exec(file) ?? [];
      if (ids.includes(id) && (logs || ending === "bin")) rmSync(this.path(file), { force: true });
    }
  }

  private name(file: string): string {
    return `slurm/${this.key}/${file}`;
  }

  private files(): string[] {
    try {
      return readdirSync(this.path());
    } catch {
      return [];
    }
  }

  private load<Content>(file: string): Content | undefined {
    const payload = this.cache.read(this.name(file));
    try {
      return payload && deserialize(payload);
    } catch {
      // A later Node wrote it.
      return undefined;
    }
  }
}
