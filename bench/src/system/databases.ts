import { DatabaseSync } from "node:sqlite";
import { createDatabase, sql } from "./postgres.ts";
import { scratch } from "./processes.ts";

export type DatabaseKind = "postgres" | "sqlite";

export const DATABASE_NAMES = { postgres: "PostgreSQL", sqlite: "SQLite" };

export async function emptyDatabase(kind: DatabaseKind, name: string): Promise<string> {
  return kind === "postgres" ? createDatabase(name) : `sqlite://${scratch(name)}.db`;
}

/** The one number that the statement for this kind of database gives. */
export async function askNumber(url: string, postgres: string, sqlite = postgres): Promise<number> {
  if (!url.startsWith("sqlite://")) return Number(await sql(url, postgres));
  const database = new DatabaseSync(url.slice("sqlite://".length));
  const [value] = Object.values(database.prepare(sqlite).get() ?? {});
  database.close();
  return Number(value);
}

/** Of all tables and indexes. */
export function storedBytes(url: string): Promise<number> {
  return askNumber(
    url,
    "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables",
    "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
  );
}
