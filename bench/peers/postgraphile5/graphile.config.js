import { PostGraphileAmberPreset } from "postgraphile/presets/amber";
import { makeV4Preset } from "postgraphile/presets/v4";

// Version 4's names let both versions answer the same documents.
export default {
  extends: [PostGraphileAmberPreset, makeV4Preset({ setofFunctionsContainNulls: false })],
  grafast: { explain: false },
  grafserv: { graphiql: false, watch: false, websockets: false },
};
