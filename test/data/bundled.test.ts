import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { folderWith, hamlet } from "../support/scenario.js";

const csv = "Дата,Цена закрытия,Название компании\n2020-01-13,1.5,Газпром нефть\n2020-01-14,2.5,Газпром нефть\n";

// The bundle loads its packages in another way than the source does, so these go through the built command.
test.each([
  ["a legacy code page", "d.csv", iconv.encode(csv, "windows-1251")],
  ["a zip", "d.zip", zipSync({ "d.csv": Buffer.from(csv) })],
  ["JSON", "d.json", '[{"date":"2020-01-13","Цена закрытия":1.5},{"date":"2020-01-14","Цена закрытия":2.5}]'],
])("the command reads %s", (_, name, content) => {
  const cwd = folderWith({ [name]: content, "a.ham": `data d from "${name}"\nlet close = d["Цена закрытия"]` });
  const { stdout, stderr } = hamlet(["check", "a.ham", "--json"], { cwd });
  expect(stderr).not.toContain("error H");
  expect(JSON.parse(stdout).values).toEqual({ close: [1.5, 2.5] });
});
