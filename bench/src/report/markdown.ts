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
