// What the administrator and the narrow user each send in the growth part.

import { ADMIN, DELEGATED, DELEGATED_IDS, NARROW, NARROW_CLIENT, NARROW_DEVICES } from "../data/callers.ts";
import { makeChecks } from "../data/checks.ts";
import { LINKS, listsOf, type Directory, type Size } from "../data/directory.ts";
import { Random, times } from "../data/random.ts";
import { checkBody, DOCUMENTS } from "../sides/rolegraph.ts";
import { UNIQUE } from "../system/wrk.ts";

/** The same at every size, so that a cache is as warm on the large data set as on the small. */
const VARIETY = 100;

export interface Case {
  body: object;
  isRight(data: any): boolean;
}

export function casesOf(caller: string, row: string, directory: Directory, size: Size): Case[] {
  const random = new Random(6);
  const isAdmin = caller === ADMIN;
  switch (row) {
    case "role":
      return times(VARIETY, () => {
        const id = isAdmin ? random.pick(directory.roles).uniqueId : random.pick(DELEGATED_IDS);
        return { body: { query: DOCUMENTS.role, variables: { id } }, isRight: isWholeRole };
      });
    case "check":
      return (isAdmin ? makeChecks(directory, VARIETY) : ownChecks(directory, random)).map((check) => ({
        body: checkBody(check),
        isRight: (data) => data.checkAccess.allowed === check.allowed,
      }));
    case "devices":
      return [{ body: { query: DOCUMENTS.devices }, isRight: (data) => data.accessibleDevices.nodes.length === 50 }];
    default:
      return times(VARIETY, () => {
        const lists = listsOf(size, random.below(size.clients), (count, limit) => random.distinct(count, limit));
        const input = { name: `New ${UNIQUE}`, scope: "CLIENT", ...(isAdmin ? lists : DELEGATED) };
        const variables = { tenant: isAdmin ? directory.partner.id : NARROW_CLIENT, input };
        return { body: { query: DOCUMENTS.create, variables }, isRight: isWholeRole };
      });
  }
}

function ownChecks(directory: Directory, random: Random) {
  return times(VARIETY, (n) => {
    const device = random.pick(n % 2 ? directory.devices : NARROW_DEVICES).id;
    return { user: NARROW, action: "scripts:run", device, allowed: NARROW_DEVICES.some(({ id }) => id === device) };
  });
}

function isWholeRole(data: any): boolean {
  return Object.entries(LINKS).every(([list, length]) => data.role?.[list].length === length);
}
