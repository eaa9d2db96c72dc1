import { printable } from "../language/render.js";
import type { Progress } from "../run/tasks.js";

const barWidth = 24;
const quietFor = 150;

interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export function duration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  if (whole < 90) return `${whole} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** One line on a terminal, with the time that the task under way has left. Elsewhere it is silent. */
export class ProgressBar {
  /** When each unfinished task was first seen to move, and how far it was then. */
  private readonly tasks = new Map<string, { time: number; done: number } | undefined>();
  private drawnAt: number;
  private visible = false;

  constructor(
    private readonly terminal: Terminal = process.stderr,
    private readonly now = () => performance.now(),
  ) {
    this.drawnAt = now();
  }

  readonly update = ({ task, done, total }: Progress): void => {
    const time = this.now();
    const first = this.tasks.get(task) ?? (done > 0 ? { time, done } : undefined);
    if (done < total) this.tasks.set(task, first);
    else this.tasks.delete(task);
    if (!this.terminal.isTTY || done === 0 || time - this.drawnAt < quietFor) return;
    const filled = Math.floor((barWidth * done) / total);
    const left =
      first && done > first.done
        ? `, ${duration(((time - first.time) * (total - done)) / (done - first.done) / 1000)} left`
        : "";
    const others = this.tasks.size > 1 ? `, then ${this.tasks.size - 1} more` : "";
    const line = `[${"#".repeat(filled).padEnd(barWidth, "-")}] ${Math.floor((100 * done) / total)}% ${printable(task)}${left}${others}`;
    this.terminal.write(`\r\x1b[K${line.slice(0, (this.terminal.columns || 80) - 1)}`);
    [this.drawnAt, this.visible] = [time, true];
  };

  clear(): void {
    if (this.visible) this.terminal.write("\r\x1b[K");
    this.visible = false;
  }
}
