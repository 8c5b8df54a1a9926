import { median } from "../system/rounds.ts";

export const ROW_NAMES: Record<string, string> = {
  role: "One role",
  page: "A page of 50 roles",
  check: "`checkAccess`",
  devices: "`accessibleDevices`",
  create: "`createRole`",
  search: "Device search",
  common: "Device search that all match",
  miss: "Search without a hit, counted",
  users: "User search",
  kind: "Audit log by kind",
  actor: "Audit log by actor",
  time: "Audit log by time",
  deep: "A page by name, deep in the list",
  lists: "A role's paged lists",
  report: "The access report's first page",
  preview: "Preview of removing holders",
};

export function table(heads: string[], rows: string[][]): string {
  return [heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}

export function figure(value: number, decimals = 0): string {
  return value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export const ratio = (value: number): string => `${figure(value, 2)}×`;
export const verdict = (met: boolean): string => (met ? "met" : "**missed**");

/** The median of each round's ratio, with cells for it and for the range of those ratios. */
export function compareRounds(samples: number[], against: number[]): { times: number; cells: string[] } {
  const ratios = samples.map((sample, round) => sample / against[round]);
  const times = median(ratios);
  return { times, cells: [ratio(times), `${figure(Math.min(...ratios), 2)}–${ratio(Math.max(...ratios))}`] };
}
