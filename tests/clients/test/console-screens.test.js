import { test } from "node:test";
import { inspect, signIn, visit } from "../support/console.js";
import { demo } from "../support/requests.js";

const SCREENS = {
  overview: "overview",
  "my-access": "my-access",
  roles: "roles",
  role: "roles/view?id=harbour-desk",
  "role-place": "roles/new",
  "role-form": "roles/edit?id=harbour-service",
  "role-delete": "roles/delete?id=harbour-desk",
  people: "people",
  person: "people/view?id=xray.technician",
  "key-form": "people/issue-key?id=front.desk",
  group: "groups/view?id=harbour-reception",
  client: "clients/view?id=harbour",
  "client-switch": "clients/switch?id=harbour",
  "client-delete": "clients/delete?id=harbour",
  devices: "devices",
  device: "devices/view?id=harbour-reception-1",
  "device-group": "device-groups/view?id=harbour-front",
  "credential-form": "credential-sets/edit?id=harbour-remote",
  "permission-set": "permission-sets/view?id=17",
  check: "check",
  review: "review",
  history: "history?kind=role",
  provisioning: "provisioning",
};
const LOOKS = {
  light: {},
  "dark-phone": { colorScheme: "dark", viewport: { width: 375, height: 700 } },
};

const server = await demo();

for (const [look, options] of Object.entries(LOOKS)) {
  test(`every screen is accessible and fits: ${look}`, async () => {
    await inspect(await visit(server, "roles", options), `${look}-sign-in`);
    const page = await signIn(server, options);
    for (const [name, path] of Object.entries(SCREENS)) {
      const response = await page.open(path);
      if (!response.ok()) throw new Error(`${path} gave ${response.status()}`);
      await inspect(page, `${look}-${name}`);
    }
  });
}
