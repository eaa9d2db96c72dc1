// Loaded with --require, so that a test can stop a run or a job at a known point on a machine of any speed. For each task,
// the first process to have saved HOLD_AFTER shards leaves a note in HOLD_FOLDER, and saves no more until the note is emptied.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { join } = require("node:path");

const { HOLD_AFTER, HOLD_FOLDER, SLURM_ARRAY_JOB_ID, SLURM_ARRAY_TASK_ID } = process.env;
const { renameSync } = fs;
let saved = 0;

function hold(key) {
  const note = join(HOLD_FOLDER, key);
  try {
    fs.writeFileSync(note, SLURM_ARRAY_JOB_ID ? `${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}` : "here", {
      flag: "wx",
    });
  } catch {
    return;
  }
  while (fs.statSync(note).size > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
}

fs.renameSync = (from, to) => {
  const key = /results[\\/](\w+)[\\/][\d-]+\.bin$/.exec(to)?.[1];
  if (key && saved++ === Number(HOLD_AFTER)) hold(key);
  renameSync(from, to);
};
syncBuiltinESMExports();
