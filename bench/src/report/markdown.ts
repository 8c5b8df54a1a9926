import { median } from "../system/rounds.ts";

export const ROW_NAMES: Record<string, string> = {
  role: "One role",
  page: "A page of 50 roles",
  check: "`checkAccess`",
  devices: "`accessibleDevices`",
  create: "`createRole`",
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
